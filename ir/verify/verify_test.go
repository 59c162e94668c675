package verify

import (
	"strings"
	"testing"

	"sx/ir/target"
	"sx/ir/text"
)

func TestFaults(t *testing.T) {
	for body, want := range map[string]string{
		"v2 = add.i64 v1, v1; return":                         "operands do not fit",
		"v2 = mulhis.i32 v1, v1; return":                      "does not exist at this type",
		"v2 = neg.i32 v3; v3 = neg.i32 v1; return":            "used before its definition",
		"v2 = neg.i32 v1":                                     "must end at its one terminator",
		"return v1":                                           "operands do not fit",
		"jump => b0(v1)":                                      "leads to the entry",
		"jump => b1; b1(v2: i32): return":                     "wrong number of arguments",
		"switch v1 [1 1] => b1, b1, b1; b1: return":           "operands do not fit",
		"branch v1 => b1, b2; b1: jump => b2; b2: jump => b1": "irreducible",
		"branch v1 => b1, b2; b1: v2 = neg.i32 v1; return; b2: table v2 => b1": "does not dominate",
	} {
		m, err := text.Parse("func @f(i32) {\nb0(v1: i32):\n"+strings.ReplaceAll(body, ";", "\n")+"\n}", target.Target{})
		if err != nil {
			t.Fatal(err)
		}
		if err := Module(m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", body, err, want)
		}
	}
}
