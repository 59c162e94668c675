package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sourcegraph/jsonrpc2"
	protocol "github.com/tliron/glsp/protocol_3_16"

	"sx/frontend/source"
	"sx/ir/target"
)

type object = map[string]any

// An editor is the client's end of a connection to a server, over a folder of its own.
type editor struct {
	testing.TB
	conn      *jsonrpc2.Conn
	folder    string
	texts     map[string]string
	version   int
	published chan protocol.PublishDiagnosticsParams
	ended     chan error
}

// newEditor starts a server on a folder made from pairs of a name and a text.
func newEditor(t testing.TB, files ...string) *editor {
	cache := t.TempDir()
	for _, name := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(name, cache)
	}
	e := &editor{
		TB: t, folder: filepath.Join(source.Canonical(t.TempDir()), "my café"), texts: map[string]string{},
		published: make(chan protocol.PublishDiagnosticsParams, 1000), ended: make(chan error, 1),
	}
	for pair := range slices.Chunk(files, 2) {
		path := filepath.Join(e.folder, pair[0])
		e.texts[pair[0]] = pair[1]
		e.must(errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(pair[1]), 0o666)))
	}
	ours, theirs := net.Pipe()
	s := newServer(target.All[0])
	s.methods["test/fault"] = func(*json.RawMessage) (any, error) { panic("a planted fault") }
	go func() { e.ended <- s.serve(theirs) }()
	e.conn = jsonrpc2.NewConn(context.Background(), jsonrpc2.NewBufferedStream(ours, jsonrpc2.VSCodeObjectCodec{}), e)
	t.Cleanup(func() { e.conn.Close() })
	e.must(e.call("initialize", object{"rootUri": fileURI(e.folder)}, nil))
	e.notify("initialized", object{})
	return e
}

// Handle takes the server's notifications. Any but diagnostics is the log of an internal error.
func (e *editor) Handle(_ context.Context, _ *jsonrpc2.Conn, r *jsonrpc2.Request) {
	if strings.Contains(string(*r.Params), "a planted fault") {
		return
	}
	var params protocol.PublishDiagnosticsParams
	if r.Method != "textDocument/publishDiagnostics" || json.Unmarshal(*r.Params, &params) != nil {
		e.Errorf("%s: %s", r.Method, *r.Params)
	}
	e.published <- params
}

func (e *editor) must(err error) {
	e.Helper()
	if err != nil {
		e.Fatal(err)
	}
}

func (e *editor) expect(got any, want string) {
	e.Helper()
	if text := fmt.Sprint(got); text != want {
		e.Errorf("got  %s\nwant %s", text, want)
	}
}

func (e *editor) call(method string, params, result any) error {
	return e.conn.Call(e.Context(), method, params, result)
}

func (e *editor) notify(method string, params any) {
	e.must(e.conn.Notify(e.Context(), method, params))
}

func (e *editor) uri(name string) string { return fileURI(filepath.Join(e.folder, name)) }

func (e *editor) document(name string) object {
	return object{"textDocument": object{"uri": e.uri(name), "version": e.version, "text": e.texts[name]}}
}

// open shows the server a text for a file, which need not be what is on the disk.
func (e *editor) open(name, text string) {
	e.texts[name] = text
	e.version++
	e.notify("textDocument/didOpen", e.document(name))
}

// replace edits the first occurrence of old.
func (e *editor) replace(name, old, with string) {
	edited := protocol.Range{Start: e.position(name, "|"+old), End: e.position(name, old+"|")}
	e.version++
	e.texts[name] = strings.Replace(e.texts[name], old, with, 1)
	e.notify("textDocument/didChange", object{
		"textDocument":   object{"uri": e.uri(name), "version": e.version},
		"contentChanges": []object{{"range": edited, "text": with}},
	})
}

// position finds a piece of a file's text, in which the last `|` marks the cursor.
func (e *editor) position(name, marked string) protocol.Position {
	e.Helper()
	mark := strings.LastIndex(marked, "|")
	start := strings.Index(e.texts[name], marked[:mark]+marked[mark+1:])
	if start < 0 {
		e.Fatalf("%q is not in %s", marked, name)
	}
	f := &source.File{Text: e.texts[name]}
	return positionOf(f, f.Pos(start+mark))
}

// at gives the parameters of a request about a place, with any further pairs of a key and a value.
func (e *editor) at(name, marked string, more ...any) object {
	params := object{"textDocument": object{"uri": e.uri(name)}, "position": e.position(name, marked)}
	for pair := range slices.Chunk(more, 2) {
		params[pair[0].(string)] = pair[1]
	}
	return params
}

func ask[R any](e *editor, method string, params object) (result R) {
	e.Helper()
	e.must(e.call("textDocument/"+method, params, &result))
	return result
}

// diagnostics waits for those of a file's latest version.
func (e *editor) diagnostics(name string) (shown []string) {
	p := <-e.published
	for p.URI != e.uri(name) || p.Version != nil && int(*p.Version) != e.version {
		p = <-e.published
	}
	for _, d := range p.Diagnostics {
		shown = append(shown, spell(d.Range)+" "+d.Message)
	}
	return shown
}

func spell(r protocol.Range) string {
	return fmt.Sprintf("%d:%d-%d:%d", r.Start.Line, r.Start.Character, r.End.Line, r.End.Character)
}

func (e *editor) spell(locations ...protocol.Location) (places []string) {
	for _, l := range locations {
		places = append(places, strings.TrimPrefix(l.URI, fileURI(e.folder)+"/")+" "+spell(l.Range))
	}
	slices.Sort(places)
	return places
}

// edited returns a file's text after edits, which are in order.
func (e *editor) edited(name string, edits []protocol.TextEdit) string {
	text := e.texts[name]
	for _, edit := range slices.Backward(edits) {
		text = replaced(text, edit.Range, edit.NewText)
	}
	return text
}
