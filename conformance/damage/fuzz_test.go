// Package damage_test feeds the front ends programs that are wrong in ways nobody chose, or past
// every limit. Whatever the text, the result is IR that verifies or a diagnostic, never an internal error.
package damage_test

import (
	"crypto/sha256"
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sx"
	"sx/conformance"
	"sx/conformance/casetest"
	"sx/frontend/sx/check"
	"sx/ir/interp"
)

var onlyLanguage = flag.String("language", "", "damage only the cases in this folder of conformance/cases")

// Damage makes endless compile-time loops and generics. The usual limits end one within seconds, but
// with the fuzzer's instrumentation that is long enough to be taken for a hang.
func init() {
	interp.DefaultLimits.Steps /= 20
	check.MaxGenerated /= 20
}

// A program is the entry file of a case.
type program struct {
	language    *language
	entry, text string
}

// loadPrograms returns the cases, but for those that run into a limit, which takes seconds.
func loadPrograms(t testing.TB) (programs []program) {
	for _, language := range languages {
		if *onlyLanguage != "" && *onlyLanguage != language.folder {
			continue
		}
		cases, err := conformance.Load(filepath.Join("../cases", language.folder))
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range cases {
			text, err := os.ReadFile(c.Entry)
			if err != nil {
				t.Fatal(err)
			}
			if len(c.ErrorLines) == 0 || !strings.Contains(string(text), "#run") {
				programs = append(programs, program{language, c.Entry, string(text)})
			}
		}
	}
	if len(programs) == 0 {
		t.Fatalf("there are no cases for -language %q", *onlyLanguage)
	}
	return programs
}

// FuzzBytes lets Go's fuzzer change bytes. The first line of an input is its extension: as an argument
// of its own, the language would take half of all the changes.
func FuzzBytes(f *testing.F) {
	programs := loadPrograms(f)
	if flag.Lookup("test.fuzz").Value.String() == "" {
		// The seeds are undamaged cases, which package conformance builds anyway.
		programs = slices.CompactFunc(programs, func(a, b program) bool { return a.language == b.language })
	}
	for _, p := range programs {
		f.Add(filepath.Ext(p.entry) + "\n" + p.text)
	}
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, input string) {
		if extension, text, _ := strings.Cut(input, "\n"); slices.Contains(sx.Extensions, extension) {
			casetest.LowerText(t, filepath.Join(folder, "damaged"+extension), text)
		}
	})
}

// FuzzPhrases changes words and phrases. Most results still parse, and so reach the checker.
// Its inputs only number the cases, so keep the text that a failure prints, not the input.
func FuzzPhrases(f *testing.F) {
	programs := loadPrograms(f)
	for i := range programs {
		f.Add(uint(i), []byte{byte(i)})
	}
	f.Fuzz(func(t *testing.T, number uint, seed []byte) {
		p := programs[number%uint(len(programs))]
		random := rand.New(rand.NewChaCha8(sha256.Sum256(seed)))
		casetest.LowerText(t, p.entry, p.language.damage(p.text, random))
	})
}
