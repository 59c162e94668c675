package lsp

import (
	"slices"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"sx/frontend/source"
	"sx/frontend/sx/check"
	"sx/frontend/sx/syntax"
	"sx/frontend/sx/types"
)

// signatureHelp finds the call in the tokens, since one that is being typed has no tree to speak of.
func (s *server) signatureHelp(p protocol.SignatureHelpParams) (*protocol.SignatureHelp, error) {
	c, ok := s.cursorAt(p.TextDocumentPositionParams)
	if !ok {
		return nil, nil
	}
	callee, argument := openCall(c.wordsBefore())
	if len(callee) == 0 {
		return nil, nil
	}
	name, ok := c.meaning(callee[len(callee)-1])
	if !ok {
		return nil, nil
	}
	signature, ok := signatureOf(name)
	if !ok {
		return nil, nil
	}
	signature.Documentation = c.commentOn(name.Declared)
	if name.Kind == check.FunctionName {
		argument += c.leadingArguments(callee)
	}
	// Further arguments can only belong to a variadic last parameter.
	argument = max(min(argument, len(signature.Parameters)-1), 0)
	return &protocol.SignatureHelp{Signatures: []protocol.SignatureInformation{signature}, ActiveParameter: new(uint32(argument))}, nil
}

// openCall finds the innermost call that words leave open. It returns the words up to and
// including the name called, and how many arguments are complete.
func openCall(words []syntax.Word) (callee []syntax.Word, arguments int) {
	depth := 0
	for i, word := range slices.Backward(words) {
		switch text := word.Text; {
		case text == ")" || text == "]" || text == "}":
			depth++
		case depth > 0 && (text == "(" || text == "[" || text == "{"):
			depth--
		case depth > 0:
		case text == ",":
			arguments++
		case text == "(" && i > 0 && words[i-1].Class == syntax.Name:
			return words[:i], arguments
		case text == ";" || text == "{" && (i == 0 || words[i-1].Text != "."):
			return nil, 0
		case text == "(" || text == "[" || text == "{":
			arguments = 0 // those were the commas of a tuple or a literal
		}
	}
	return nil, 0
}

// meaning falls back on what is in scope for a name that the checker did not get to.
func (c cursor) meaning(word syntax.Word) (check.Name, bool) {
	if use := c.useAt(word.Span.Start); use != nil {
		return use.Name, true
	}
	for _, name := range slices.Concat(c.membersAfter(word.Span.Start), c.visible()) {
		if name.Text == word.Text {
			return name, true
		}
	}
	return check.Name{}, false
}

// leadingArguments counts those written before the callee: a receiver, and a value piped in.
func (c cursor) leadingArguments(callee []syntax.Word) (count int) {
	start := len(callee) - 1
	if start >= 2 && isDot(callee[start-1]) {
		if owner := c.useAt(callee[start-2].Span.Start); owner == nil || owner.Span != callee[start-2].Span ||
			owner.Kind != check.ModuleName && owner.Kind != check.TypeName {
			count++
		}
		start -= 2
	}
	if start > 0 && callee[start-1].Text == "|>" {
		count++
	}
	return count
}

// signatureOf describes a function as it was written, or a value that can be called by its type.
func signatureOf(name check.Name) (signature protocol.SignatureInformation, ok bool) {
	var params []string
	var result string
	if name.Kind == check.FunctionName {
		f := &source.File{Text: "f :: " + name.Detail + " {}"}
		syntax.Inspect(parse(f), func(n syntax.Node) bool {
			if fn, isFunc := n.(*syntax.Func); isFunc && !ok {
				for _, p := range fn.Params {
					params = append(params, f.Slice(p.Span()))
				}
				if ok = true; fn.Result != nil {
					result = " -> " + f.Slice(fn.Result.Span())
				}
			}
			return !ok
		})
	} else if t := name.Type; t != nil && (t.Kind == types.KindFunc || t.Kind == types.KindClosure) {
		for _, p := range t.Params {
			params = append(params, p.String())
		}
		ok, result = true, " -> "+t.Result.String()
	}
	signature.Label = name.Text + "("
	for i, param := range params {
		if i > 0 {
			signature.Label += ", "
		}
		start := utf16Length(signature.Label)
		signature.Label += param
		signature.Parameters = append(signature.Parameters, protocol.ParameterInformation{Label: []uint32{start, utf16Length(signature.Label)}})
	}
	signature.Label += ")" + result
	return signature, ok
}
