package docs_test

import (
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"testing"

	"sx/frontend/sx/syntax"
)

func TestGrammarKnowsEveryKeyword(t *testing.T) {
	data, err := os.ReadFile("editors/vscode/sx.tmLanguage.json")
	if err != nil {
		t.Fatal(err)
	}
	var grammar struct {
		Patterns []struct{ Match, Begin string }
	}
	if err := json.Unmarshal(data, &grammar); err != nil {
		t.Fatal(err)
	}
	for _, word := range slices.Concat(syntax.Keywords(), syntax.Directives()) {
		known := false
		for _, rule := range grammar.Patterns {
			// A rule that Go's regexp cannot read is not one of those that list words.
			if pattern, err := regexp.Compile(rule.Match + rule.Begin); err == nil {
				found := pattern.FindString(word + " END")
				known = known || found == word || found == word+" END"
			}
		}
		if !known {
			t.Errorf("the grammar does not know %s", word)
		}
	}
}
