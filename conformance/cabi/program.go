package cabi

import "fmt"

const programPrelude = `take_wrong :: () -> [*]u8 #foreign library;

passed := 0;
wrong := "";
same :: (got: s64, want: s64, path: string) #cold { if got != want and wrong.len == 0 { wrong = path; } }
same_float :: (got: f64, want: f64, path: string) #cold { if got != want and wrong.len == 0 { wrong = path; } }

conclude :: (what: string) #cold {
    in_c := take_wrong();
    if in_c != null {
        length := 0;
        while in_c[length] != 0 { length += 1; }
        path: string = in_c[0..length];
        print("{}: C found {} wrong\n", what, path);
    } else if wrong.len > 0 {
        print("{}: sx found {} wrong\n", what, wrong);
    } else {
        passed += 1;
    }
    wrong = "";
}
`

// Program returns the sx source that tries each signature of the library at the given path, and what
// it prints if all agree. A function is called by name and, unless it is variadic, through a
// pointer, and then has a twin in sx called back.
func (s *Suite) Program(library string) (source, output string) {
	var p sxText
	p.line("library :: #library %q;\n%s", library, programPrelude)
	for _, t := range s.records {
		p.record(t)
	}
	for _, sig := range s.signatures {
		p.signature(sig)
	}
	p.line("main :: () {")
	for _, sig := range s.signatures {
		p.line("    try_%s();", sig.name)
	}
	p.line("    print(\"{} agree\\n\", passed);\n}")
	return p.String(), fmt.Sprintf("%d agree\n", p.trials)
}

type sxText struct {
	text
	trials int
}

func (p *sxText) record(t *typ) {
	p.line("%s :: %s {", t.sx, t.keyword())
	for i, m := range t.members {
		if m.length > 0 {
			p.line("    m%d: [%d]%s;", i, m.length, m.typ.sx)
		} else {
			p.line("    m%d: %s;", i, m.typ.sx)
		}
	}
	p.line("}")
}

func (s signature) inSx(param func(value) string) string {
	params := join(s.params[:s.fixed], param)
	if s.isVariadic() {
		params += ", rest: ..Any"
	}
	if s.result == nil {
		return "(" + params + ") -> void"
	}
	return "(" + params + ") -> " + s.result.typ.sx
}

func (p *sxText) signature(s signature) {
	header := s.inSx(func(v value) string { return v.name + ": " + v.typ.sx })
	p.line("%s :: %s #foreign library;", s.name, header)
	if !s.isVariadic() {
		p.line("call_%s :: (callback: %s) #foreign library;", s.name, s.inSx(func(v value) string { return v.typ.sx }))
		p.line("pointer_%[1]s := %[1]s;", s.name)
		p.callback(s, header)
	}

	p.line("try_%s :: () #cold {", s.name)
	for _, v := range s.params {
		p.define(v)
	}
	p.call(s, s.name)
	if !s.isVariadic() {
		p.call(s, "pointer_"+s.name)
		p.line("    call_%[1]s(twin_%[1]s);", s.name)
		p.conclude("twin_" + s.name)
	}
	p.line("}")
}

func (p *sxText) callback(s signature, header string) {
	p.line("twin_%s :: %s {", s.name, header)
	for _, v := range s.params {
		p.check(v)
	}
	if s.result != nil {
		p.define(*s.result)
		p.line("    return r;")
	}
	p.line("}")
}

func (p *sxText) call(s signature, callee string) {
	if s.result == nil {
		p.line("    %s(%s);", callee, join(s.params, name))
	} else {
		p.line("    {\n    r := %s(%s);", callee, join(s.params, name))
		p.check(*s.result)
		p.line("    }")
	}
	p.conclude(callee)
}

func (p *sxText) conclude(what string) {
	p.trials++
	p.line("    conclude(%q);", what)
}

func (p *sxText) define(v value) {
	p.line("    %s: %s = ---;", v.name, v.typ.sx)
	for _, l := range v.leaves {
		if l.typ.isFloat() {
			p.line("    %s = %s;", l.path, l.float())
		} else {
			p.line("    %s = xx cast(s64) %d;", l.path, l.integer())
		}
	}
}

func (p *sxText) check(v value) {
	for _, l := range v.leaves {
		if l.typ.isFloat() {
			p.line("    same_float(%s, %s, %q);", l.path, l.float(), l.path)
		} else {
			p.line("    same(xx %s, %d, %q);", l.path, l.integer(), l.path)
		}
	}
}
