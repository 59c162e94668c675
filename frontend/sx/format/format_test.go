package format

import (
	"errors"
	"strings"
	"testing"

	"sx/frontend/diag"
	"sx/frontend/source"
)

func formatText(text string) (string, error) {
	f, err := source.NewSet().Add("test.sx", text)
	if err != nil {
		return "", err
	}
	return File(f, new(diag.List))
}

func TestStyle(t *testing.T) {
	for _, c := range []struct{ name, in, want string }{
		{"empty", "\n \n", ""},
		{"declarations", "a:=1;b : u8=2;C:u8:3;private D::4;", "a := 1;\nb: u8 = 2;\nC: u8 : 3;\nprivate D :: 4;\n"},
		{"types", "f::(a:[ * ] u8,b:? * [ 2 ] $ T,c:[ : 0 ] u8,d:Closure (s64)->s64,e:.. Any)->[ ] u8 #builtin;",
			"f :: (a: [*]u8, b: ?*[2]$T, c: [:0]u8, d: Closure(s64) -> s64, e: ..Any) -> []u8 #builtin;\n"},
		{"operators", "x:=- a*( b+~ c )|>f (@ d,xx e,cast (u8)g,! h);", "x := -a * (b + ~c) |> f(@d, xx e, cast(u8) g, !h);\n"},
		{"suffixes", "x:=a . b ?. c [ 1 .. n-1 ] .* ! . 0;", "x := a.b?.c[1..n - 1].*!.0;\n"},
		{"literals", "x:=P .{a=1,b=. red,c=u8 .[ 1,2 ],d=.{ }};", "x := P.{ a = 1, b = .red, c = u8.[1, 2], d = .{} };\n"},
		{"tokens that would fuse", "x := - - -1; y: ? ?u8; z: ??u8;", "x := - - -1;\ny: ? ?u8;\nz: ??u8;\n"},
		{"keywords as names", "E::enum{if;case::2:u8;}x:=a . if ( b );", "E :: enum { if; case :: 2: u8; }\nx := a.if(b);\n"},
		{"braces join their header", "f::()\n{\nif a\n{\nb;\n}\nelse\n{c;}\n}", "f :: () {\n    if a {\n        b;\n    } else { c; }\n}\n"},
		{"a tall block has a line for each statement", "f::(){a;b;\nc;}", "f :: () {\n    a;\n    b;\n    c;\n}\n"},
		{"blank lines", "\n\nf::(){\n\na;\n\n\n\nb;\n\n}\n\n\n", "f :: () {\n    a;\n\n    b;\n}\n"},
		{"continued lines", "f::(){\nif a and\nb {\nx=(1\n+(2\n+3));\n}\n}",
			"f :: () {\n    if a and\n        b {\n        x = (1\n            + (2\n            + 3));\n    }\n}\n"},
		{"then", "f::(){\nif a then b\nelse if c then d\nelse e;\nx:=if a then b\nelse c;\n}",
			"f :: () {\n    if a then b\n    else if c then d\n    else e;\n    x := if a then b\n        else c;\n}\n"},
		{"else after a short block", "f::(){\nif a{b}\nelse{c}\n}", "f :: () {\n    if a { b }\n    else { c }\n}\n"},
		{"lists", "x:=f(\na,b,\nc+\nd,.{\n1,\n},\n);", "x := f(\n    a, b,\n    c +\n        d, .{\n            1,\n        },\n);\n"},
		{"arms", "f::(){if x=={\ncase 1,2:a;b;\ncase .c:(v){\nv;\n}\ncase 3:\na;b;\n  // last\n// next\nelse:c;\n}}",
			"f :: () {\n    if x == {\n        case 1, 2: a; b;\n        case .c: (v) {\n            v;\n        }\n" +
				"        case 3:\n            a;\n            b;\n            // last\n        // next\n        else: c;\n    }\n}\n"},
		{"conditions", "f::(){\n  #if not os (Linux)\na;\n  #else\nb;\n  #endif\n}", "f :: () {\n#if not os(Linux)\n    a;\n#else\n    b;\n#endif\n}\n"},
		{"comments", "#!sx\nf::(/*a*/){//b  \n//c\nx/*d*/;//e\nlong;   //f\n//g\n}//h",
			"#!sx\nf :: (/*a*/) { //b\n    //c\n    x /*d*/; //e\n    long;    //f\n    //g\n} //h\n"},
		{"a comment keeps else apart", "f::(){\nif a{\n}//b\nelse{\n}\n}", "f :: () {\n    if a {\n    } //b\n    else {\n    }\n}\n"},
		{"text is untouched", "f::(){\na:=\"x  \n y\";b:=#string E\n\t z \nE;\n/* p\n  q */\n}",
			"f :: () {\n    a := \"x  \n y\";\n    b := #string E\n\t z \nE;\n    /* p\n  q */\n}\n"},
	} {
		t.Run(c.name, func(t *testing.T) {
			for _, in := range []string{c.in, c.want} {
				if got, err := formatText(in); got != c.want || err != nil {
					t.Errorf("%q gives %v and\n%s\nwant\n%s", in, err, got, c.want)
				}
			}
		})
	}
}

func TestCarriageReturnInString(t *testing.T) {
	got, err := formatText("a :: \"x\r\ny\";\n")
	if read, _ := source.Decode([]byte(got)); err != nil || !strings.Contains(read, "x\r\ny") {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestSyntaxError(t *testing.T) {
	if got, err := formatText("f :: () { (; }"); got != "" || !errors.Is(err, ErrSyntax) {
		t.Errorf("got %q, %v", got, err)
	}
}
