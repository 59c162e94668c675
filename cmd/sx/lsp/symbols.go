package lsp

import (
	protocol "github.com/tliron/glsp/protocol_3_16"

	"sx/frontend/source"
	"sx/frontend/sx/syntax"
)

func (s *server) documentSymbols(p protocol.DocumentSymbolParams) ([]protocol.DocumentSymbol, error) {
	f := s.sxFile(p.TextDocument.URI)
	if f == nil {
		return nil, nil
	}
	return outline(f, parse(f).Decls), nil
}

// outline lists what items declare, under both branches of an #if.
func outline(f *source.File, items []syntax.Stmt) (symbols []protocol.DocumentSymbol) {
	for _, item := range items {
		add := func(kind protocol.SymbolKind, members []syntax.Stmt, names ...*syntax.Ident) {
			for _, name := range names {
				if name.Name != "" {
					symbols = append(symbols, protocol.DocumentSymbol{
						Name: name.Name, Kind: kind, Children: outline(f, members),
						Range: rangeOf(f, item.Span()), SelectionRange: rangeOf(f, name.Span()),
					})
				}
			}
		}
		switch item := item.(type) {
		case *syntax.Decl:
			kind, members := declared(item.Const, item.Value)
			add(kind, members, item.Name)
		case *syntax.Unpack:
			kind, _ := declared(item.Const, nil)
			add(kind, nil, item.Names...)
		case *syntax.Field:
			add(protocol.SymbolKindField, nil, item.Names...)
		case *syntax.Variant:
			add(protocol.SymbolKindEnumMember, nil, item.Name)
		case *syntax.Conditional:
			symbols = append(append(symbols, outline(f, item.Then)...), outline(f, item.Else)...)
		}
	}
	return symbols
}

func declared(constant bool, value syntax.Expr) (kind protocol.SymbolKind, members []syntax.Stmt) {
	if !constant {
		return protocol.SymbolKindVariable, nil
	}
	switch value := value.(type) {
	case *syntax.Func, *syntax.Ufcs:
		return protocol.SymbolKindFunction, nil
	case *syntax.StructType:
		return protocol.SymbolKindStruct, value.Members
	case *syntax.EnumType:
		return protocol.SymbolKindEnum, value.Members
	case *syntax.Import, *syntax.Library:
		return protocol.SymbolKindModule, nil
	}
	return protocol.SymbolKindConstant, nil
}
