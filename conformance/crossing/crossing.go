// Package crossing writes sx programs that put a value of every kind of type in every position, and
// look whether it is intact. Compilers break where two features meet, and this is where they do.
// The values expected are written in the programs, so no part of the compiler is trusted.
package crossing

import (
	"fmt"
	"slices"
	"strings"
)

// A Trial is one value's way: into some containers, the innermost first, then through a passage.
type Trial struct {
	kind       kind
	containers []container
	passage    passage
}

func (t Trial) String() string {
	name := t.kind.name
	for _, c := range t.containers {
		name += " as " + c.name
	}
	return name + ", as " + t.passage.name
}

// Singles crosses every kind with every position.
func Singles() (trials []Trial) {
	for _, k := range kinds {
		for _, p := range passages {
			trials = append(trials, Trial{k, nil, p})
		}
		for _, c := range containers {
			trials = append(trials, Trial{k, []container{c}, passages[0]})
		}
	}
	return trials
}

// Pairs nests every position in every other, each time for n of the kinds, which take turns.
// With AllKinds, each pair gets every kind.
func Pairs(n int) (trials []Trial) {
	add := func(p passage, nest ...container) {
		for range n {
			trials = append(trials, Trial{kinds[len(trials)%len(kinds)], nest, p})
		}
	}
	for _, inner := range containers {
		for _, p := range passages {
			add(p, inner)
		}
		for _, outer := range containers {
			add(passages[0], inner, outer)
		}
	}
	return slices.DeleteFunc(trials, Trial.isAmbiguous)
}

// isAmbiguous reports whether t converts an Any to ?Any, which wraps the box rather than opening it.
func (t Trial) isAmbiguous() bool {
	return t.kind.spelling == "Any" && t.containers[0].name == "optional" && strings.HasPrefix(t.passage.name, "Any")
}

// AllKinds is the number of kinds.
var AllKinds = len(kinds)

// Program returns a program that makes the trials, and what it prints if all is well.
func Program(trials []Trial) (source, output string) {
	var w writer
	w.WriteString(support)
	for i, t := range trials {
		w.trial(i, t)
	}
	w.WriteString("\nmain :: () {\n")
	for i := range trials {
		fmt.Fprintf(&w, "    trial%d();\n", i)
	}
	w.WriteString("    print(\"{} intact\\n\", found);\n}\n")
	return w.String(), fmt.Sprintf("%d intact\n", len(trials))
}

type writer struct {
	strings.Builder
	names int
}

// expander fills in the text of a position for the kind k, with a prefix that is new.
func (w *writer) expander(k kind, called string) func(string) string {
	w.names++
	return strings.NewReplacer("TYPE", k.spelling, "VALUE", k.value, "OWN", fmt.Sprintf("n%d_", w.names), "CALLED", called).Replace
}

// named declares an alias, so that the spelling of k can stand inside any other.
func (w *writer) named(k kind, expand func(string) string) kind {
	fmt.Fprintf(w, "%s :: %s;\n", expand("OWNType"), k.spelling)
	k.spelling = expand("OWNType")
	return k
}

func (w *writer) trial(number int, t Trial) {
	fmt.Fprintf(w, "\n// %s\n", t)
	k := w.named(t.kind, w.expander(t.kind, ""))
	for _, c := range t.containers {
		expand := w.expander(k, "")
		k = w.named(kind{spelling: expand(c.spelling), value: expand(c.value), test: c.rest + " and " + k.intact(c.part)}, expand)
		fmt.Fprintln(w, expand(c.declarations))
	}
	expand := w.expander(k, []string{"", "#cold"}[number%2])
	fmt.Fprintln(w, expand(t.passage.declarations))
	fmt.Fprintf(w, "trial%d :: () #cold {\n    %s\n    expect(%s, %q);\n}\n",
		number, expand(t.passage.statements), k.intact(expand(t.passage.result)), t)
}
