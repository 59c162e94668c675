package syntax

import (
	"slices"

	"sx/frontend/diag"
)

// Omissions maps the words and types of the original language that are left out to what they are for.
var Omissions = map[string]string{
	"trait": "traits", "impl": "traits", "inher": "traits",
	"union": "unions", "enum": "enums", "match": "patterns", "lambda": "lambdas",
	"read": "files", "write": "files", "type_of": "reflection words", "ptr": "pointers", "Ptr": "pointers",
}

// LeftOut words the error for something that the original language has and this one does not.
func LeftOut(what, feature string) string {
	return what + " is not supported: " + feature + " are left out"
}

// reportOmitted reports a word that is left out, if a block or signature stands before it. Those
// would else be blamed for belonging to no word.
func reportOmitted(before []*Item, it *Item, diagnostics *diag.List) {
	if it.Kind != Word || Omissions[it.Text] == "" {
		return
	}
	if n := len(before); n > 0 && before[n-1].Kind == Identifier {
		before = before[:n-1]
	}
	if n := len(before); n > 0 && slices.Contains([]Kind{Block, Signature}, before[n-1].Kind) {
		diagnostics.Errorf(it.Span, "%s", LeftOut("`"+it.Text+"`", Omissions[it.Text]))
	}
}
