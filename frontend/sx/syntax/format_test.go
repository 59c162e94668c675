package syntax

import (
	"fmt"
	"strings"
	"testing"
)

// describeFormat shows text in quotes, and a hole as the source of its expression and its specifier.
func describeFormat(t *testing.T, literal string) (pieces, report string) {
	f := newFixture(t, literal+";")
	var parts []string
	for _, piece := range ParseFormat(ParseStatements(f.file, &f.errors)[0].(*StringLit), &f.errors) {
		part := fmt.Sprintf("%q", piece.Text)
		if piece.Hole {
			part = "next"
		}
		if piece.X != nil {
			part = f.shape(piece.X)
		}
		if s := piece.Spec; s != nil {
			part += fmt.Sprintf(":%t,%d,%d,%c", s.Zero, s.Width, s.Precision, max(s.Kind, '-'))
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, " "), f.report()
}

func TestFormat(t *testing.T) {
	for literal, want := range map[string]string{
		`""`:                     ``,
		`"a{}\n{x + 1}"`:         `"a" next "\n" Binary‹x + 1›`,
		`"{:04X}{f:8.2}{:.0}"`:   `next:true,4,-1,X f:false,8,2,- next:false,0,0,-`,
		`"{{n}} \{n\} \x7Bn}"`:   `"{n} {n} {n}"`,
		`"{{{}}}"`:               `"{" next "}"`,
		`"} { {a} {"`:            `"} { " a " {"`,
		`"é\t{f(\"a:b\", c):3}"`: `"é\t" Call‹f(\"a:b\", c)›:false,3,-1,-`,
		`"{f(\"\}\", ':')}!"`:    `Call‹f(\"\}\", ':')› "!"`,
		`"{P.{1}}{(a: 1).a}"`:    `StructLit‹P.{Element‹1›}› Selector‹Tuple‹(Element‹a: 1›)›.a›`,
		"#string E\n\\{a}\nE":    `"\\" a "\n"`,
	} {
		if got, report := describeFormat(t, literal); got != want || report != "" {
			t.Errorf("%s is %s, want %s\n%s", literal, got, want, report)
		}
	}
}

func TestFormatErrors(t *testing.T) {
	for literal, want := range map[string]string{
		`"\n{a b}"`:                 "1:7: error: expected `}` after the expression, found `b`",
		`"{a +}"`:                   "1:6: error: expected an expression, found the end of the braces",
		`"{a: red}"`:                "1:5: error: invalid format specifier ` red`",
		`"{:.21}"`:                  "1:4: error: the precision of a float can be at most 20",
		`"{:99999999999999999999}"`: "1:4: error: the width of a value can be at most",
	} {
		if _, report := describeFormat(t, literal); !strings.Contains(report, want) || strings.Count(report, "error:") != 1 {
			t.Errorf("%s gives\n%s\nwant %s", literal, report, want)
		}
	}
}
