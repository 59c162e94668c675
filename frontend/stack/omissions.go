package stack

import (
	"slices"

	"sx/frontend/diag"
)

// omissions maps the words and types of the original language that are left out to what they are for.
var omissions = map[string]string{
	"trait": "traits", "impl": "traits", "inher": "traits",
	"union": "unions", "enum": "enums", "match": "patterns", "lambda": "lambdas",
	"read": "files", "write": "files", "type_of": "reflection words", "ptr": "pointers", "Ptr": "pointers",
}

// leftOut words the error for something that the original language has and this one does not.
func leftOut(what, feature string) string {
	return what + " is not supported: " + feature + " are left out"
}

// reportOmitted reports a word that is left out, if a block or signature stands before it. Those
// would else be blamed for belonging to no word.
func reportOmitted(before []*item, it *item, diagnostics *diag.List) {
	if it.kind != wordItem || omissions[it.text] == "" {
		return
	}
	if n := len(before); n > 0 && before[n-1].kind == identifierItem {
		before = before[:n-1]
	}
	if n := len(before); n > 0 && slices.Contains([]itemKind{blockItem, signatureItem}, before[n-1].kind) {
		diagnostics.Errorf(it.span, "%s", leftOut("`"+it.text+"`", omissions[it.text]))
	}
}
