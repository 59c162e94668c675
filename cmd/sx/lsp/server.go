// Package lsp answers an editor over the Language Server Protocol. It analyses nothing itself:
// every answer is read from what the compiler's own parser and checker noted (sx.Analyse).
// It writes no source file; edits go back to the editor.
package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"sync"
	"time"

	"github.com/sourcegraph/jsonrpc2"
	protocol "github.com/tliron/glsp/protocol_3_16"

	"sx/ir/target"
)

// A server does one thing at a time, so that every answer sees the edits that came before it.
type server struct {
	busy    sync.Mutex
	conn    *jsonrpc2.Conn
	methods map[string]method
	stage   stage
	workspace

	pause     *time.Timer     // runs out when the user stops typing
	published map[string]bool // the paths for which the editor shows diagnostics
}

type stage uint8

const (
	starting stage = iota
	running
	shutDown
)

// The protocol's own error codes, beside those of JSON-RPC.
const (
	codeNotInitialised = -32002
	codeRequestFailed  = -32803
)

// Serve talks to an editor until it leaves. Programs are checked as if built for t.
func Serve(stream io.ReadWriteCloser, t target.Target) error { return newServer(t).serve(stream) }

func newServer(t target.Target) *server {
	s := &server{workspace: workspace{target: t, open: map[string]*document{}}, published: map[string]bool{}}
	s.methods = map[string]method{
		"initialize":                       request(s.initialise),
		"shutdown":                         notification(func(struct{}) { s.stage = shutDown }),
		"textDocument/didOpen":             notification(s.didOpen),
		"textDocument/didChange":           notification(s.didChange),
		"textDocument/didClose":            notification(s.didClose),
		"textDocument/didSave":             notification(func(struct{}) { s.changed() }),
		"workspace/didChangeWatchedFiles":  notification(func(struct{}) { s.changed() }),
		"textDocument/hover":               request(s.hover),
		"textDocument/definition":          request(s.definition),
		"textDocument/references":          request(s.references),
		"textDocument/rename":              request(s.rename),
		"textDocument/completion":          request(s.completion),
		"textDocument/signatureHelp":       request(s.signatureHelp),
		"textDocument/documentSymbol":      request(s.documentSymbols),
		"textDocument/formatting":          request(s.formatting),
		"textDocument/semanticTokens/full": request(s.semanticTokens),
	}
	return s
}

func (s *server) serve(stream io.ReadWriteCloser) error {
	s.busy.Lock()
	s.conn = jsonrpc2.NewConn(context.Background(), jsonrpc2.NewBufferedStream(stream, jsonrpc2.VSCodeObjectCodec{}),
		jsonrpc2.HandlerWithError(s.handle).SuppressErrClosed())
	s.busy.Unlock()
	<-s.conn.DisconnectNotify()

	s.busy.Lock()
	defer s.busy.Unlock()
	if s.stage != shutDown {
		s.stage = shutDown
		return errors.New("the editor left without a shutdown request")
	}
	return nil
}

func (s *server) handle(_ context.Context, conn *jsonrpc2.Conn, r *jsonrpc2.Request) (result any, err error) {
	s.busy.Lock()
	defer s.busy.Unlock()
	defer s.survive(&err)
	switch serve := s.methods[r.Method]; {
	case r.Method == "exit":
		return nil, conn.Close()
	case r.Notif && (serve == nil || s.stage != running):
		return nil, nil
	case s.stage == starting && r.Method != "initialize":
		return nil, refusal(codeNotInitialised, "the first request must be initialize")
	case s.stage == shutDown:
		return nil, refusal(jsonrpc2.CodeInvalidRequest, "the server has shut down")
	case serve == nil:
		return nil, refusal(jsonrpc2.CodeMethodNotFound, "sx does not provide %s", r.Method)
	default:
		return serve(r.Params)
	}
}

// survive, when deferred, turns a panic into an error and a line in the editor's log.
func (s *server) survive(err *error) {
	if cause := recover(); cause != nil {
		*err = refusal(jsonrpc2.CodeInternalError, "internal error in sx: %v", cause)
		s.notify("window/logMessage", protocol.LogMessageParams{
			Type: protocol.MessageTypeError, Message: fmt.Sprintf("internal error in sx: %v\n%s", cause, debug.Stack()),
		})
	}
}

// notify drops a failure to write, which means that the editor has gone and Serve is about to end.
func (s *server) notify(name string, params any) {
	_ = s.conn.Notify(context.Background(), name, params)
}

func refusal(code int64, format string, args ...any) error {
	return &jsonrpc2.Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// A method decodes the parameters of a message and acts on them.
type method func(params *json.RawMessage) (any, error)

func request[P, R any](answer func(P) (R, error)) method {
	return func(raw *json.RawMessage) (any, error) {
		var params P
		if raw != nil {
			if err := json.Unmarshal(*raw, &params); err != nil {
				return nil, refusal(jsonrpc2.CodeInvalidParams, "%v", err)
			}
		}
		return answer(params)
	}
}

func notification[P any](act func(P)) method {
	return request(func(params P) (any, error) {
		act(params)
		return nil, nil
	})
}

// greeting is the part of InitializeParams that matters here. Leaving the editor's capabilities
// undecoded keeps the forms of later versions of the protocol from being refused.
type greeting struct {
	RootURI          string
	WorkspaceFolders []protocol.WorkspaceFolder
}

func (s *server) initialise(p greeting) (protocol.InitializeResult, error) {
	s.stage = running
	for _, folder := range append(p.WorkspaceFolders, protocol.WorkspaceFolder{URI: p.RootURI}) {
		if folder.URI != "" {
			s.folders = append(s.folders, pathOf(folder.URI))
		}
	}
	return protocol.InitializeResult{
		ServerInfo: &protocol.InitializeResultServerInfo{Name: "sx"},
		Capabilities: protocol.ServerCapabilities{
			TextDocumentSync: protocol.TextDocumentSyncOptions{
				OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindIncremental), Save: true,
			},
			HoverProvider:              true,
			DefinitionProvider:         true,
			ReferencesProvider:         true,
			RenameProvider:             true,
			DocumentSymbolProvider:     true,
			DocumentFormattingProvider: true,
			CompletionProvider:         &protocol.CompletionOptions{TriggerCharacters: []string{"."}},
			SignatureHelpProvider:      &protocol.SignatureHelpOptions{TriggerCharacters: []string{"(", ","}},
			SemanticTokensProvider:     protocol.SemanticTokensOptions{Legend: legend(), Full: true},
		},
	}, nil
}
