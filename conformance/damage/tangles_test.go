package damage_test

import (
	"crypto/sha256"
	_ "embed"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"sx/conformance/casetest"
	"sx/ir/interp"
)

//go:embed testdata/tangles.grammar
var tanglesGrammar string

// FuzzTangles writes small sx programs that parse but make little sense: declarations that need each
// other, and any construct in any place. Damage to a sound program seldom gets as far.
// An input is only a seed, so keep the text that a failure prints.
func FuzzTangles(f *testing.F) {
	// Many of these programs never end, and none that does needs long.
	usual := interp.DefaultLimits
	interp.DefaultLimits.Steps, interp.DefaultLimits.Depth = 100_000, 500
	f.Cleanup(func() { interp.DefaultLimits = usual })

	rules := parseGrammar(tanglesGrammar)
	for i := range 300 {
		f.Add([]byte{byte(i), byte(i >> 8)})
	}
	f.Fuzz(func(t *testing.T, seed []byte) {
		random := rand.New(rand.NewChaCha8(sha256.Sum256(seed)))
		casetest.LowerText(t, "tangle.sx", rules.program(random))
	})
}

// A grammar lists the forms of each rule.
type grammar map[string][]string

func parseGrammar(text string) grammar {
	g, rule := grammar{}, ""
	for line := range strings.Lines(text) {
		if trimmed := strings.TrimSpace(line); line[0] == '\t' {
			g[rule] = append(g[rule], strings.Split(trimmed, " ¦ ")...)
		} else {
			rule = trimmed
		}
	}
	return g
}

var (
	reference  = regexp.MustCompile(`<[a-z]+>`)
	identifier = regexp.MustCompile(`\w+`)
)

// program declares main, and then each name that the text so far mentions.
func (g grammar) program(random *rand.Rand) string {
	text, declared := "", map[string]bool{}
	for names := []string{"main"}; len(names) > 0; names = names[1:] {
		if rule := "'" + names[0] + "'"; g[rule] != nil && !declared[rule] {
			declared[rule] = true
			line := g.expand(rule, 1+random.IntN(max(7-len(declared), 3)), random)
			text += line + "\n"
			names = append(names, identifier.FindAllString(line, -1)...)
		}
	}
	return text
}

func (g grammar) expand(rule string, depth int, random *rand.Rand) string {
	form := pick(random, g[rule])
	if depth < 0 && reference.MatchString(form) {
		form = g[rule][0]
	}
	fill := func(text string, depth int) string {
		return reference.ReplaceAllStringFunc(text, func(name string) string { return g.expand(strings.Trim(name, "<>"), depth, random) })
	}
	if self := "<" + rule + ">"; strings.Contains(form, self) && random.IntN(40) == 0 {
		const levels = 30 // so that work which doubles with each shows as a hang
		before, after, _ := strings.Cut(form, self)
		return strings.Repeat(fill(before, -1), levels) + fill(self, depth-1) + strings.Repeat(fill(after, -1), levels)
	}
	return fill(form, depth-1)
}
