package cabi

import "fmt"

// The library needs no other, so that it can be linked for a system whose SDK is not at hand.
// An integer comes from wide bits that the compiler cannot see, so a narrow one travels with whatever
// the convention allows in the rest of its register; and it is widened as the compiler sees fit.
const libraryPrelude = `#include <stdarg.h>
#include <stddef.h>
#ifdef _WIN32
#define EXPORT __declspec(dllexport)
int _fltused;
#else
#define EXPORT __attribute__((visibility("default")))
#endif
#define APART __attribute__((noinline)) static

void *memcpy(void *to, const void *from, size_t size) {
    for (volatile size_t i = 0; i < size; i++) ((char *)to)[i] = ((const char *)from)[i];
    return to;
}

static const char *wrong;
APART void same(long long got, long long want, const char *path) { if (got != want && !wrong) wrong = path; }
APART void same_float(double got, double want, const char *path) { if (got != want && !wrong) wrong = path; }
APART unsigned long long hide(volatile unsigned long long bits) { return bits; }

EXPORT const char *take_wrong(void) { const char *first = wrong; wrong = 0; return first; }
`

// Library returns the C source. For each signature it has a function to call, and unless that is
// variadic, one that calls back.
func (s *Suite) Library() string {
	var c cText
	c.WriteString(libraryPrelude)
	for _, t := range s.records {
		c.record(t)
	}
	for _, sig := range s.signatures {
		c.callee(sig)
		if !sig.isVariadic() {
			c.caller(sig)
		}
	}
	return c.String()
}

type cText struct{ text }

func (c *cText) record(t *typ) {
	c.line("typedef %s {", t.keyword())
	for i, m := range t.members {
		if m.length > 0 {
			c.line("    %s m%d[%d];", m.typ.c, i, m.length)
		} else {
			c.line("    %s m%d;", m.typ.c, i)
		}
	}
	c.line("} %s;", t.c)
}

func (s signature) inC(declarator string) string {
	result, params := "void", join(s.params[:s.fixed], func(v value) string { return v.typ.c + " " + v.name })
	if s.result != nil {
		result = s.result.typ.c
	}
	if s.isVariadic() {
		params += ", ..."
	} else if params == "" {
		params = "void"
	}
	return fmt.Sprintf("%s %s(%s)", result, declarator, params)
}

// promoted is the type in which C passes a t after "...".
func (t *typ) promoted() string {
	switch {
	case t.isFloat():
		return "double"
	case t.members == nil && t.bits < 32:
		return "int"
	}
	return t.c
}

func (c *cText) callee(s signature) {
	c.line("EXPORT %s {", s.inC(s.name))
	if s.isVariadic() {
		c.line("    va_list list; va_start(list, %s);", s.params[s.fixed-1].name)
		for _, v := range s.params[s.fixed:] {
			c.line("    %[1]s %[2]s = va_arg(list, %[1]s);", v.typ.promoted(), v.name)
		}
		c.line("    va_end(list);")
	}
	for _, v := range s.params {
		c.check(v)
	}
	// A record passed by reference is the callee's to spoil; the caller looks at its own afterwards.
	for _, v := range s.params {
		if v.typ.members != nil {
			c.line("    *(volatile char *)&%s ^= 1;", v.name)
		}
	}
	if s.result != nil {
		c.define(*s.result)
		c.line("    return r;")
	}
	c.line("}")
}

func (c *cText) caller(s signature) {
	c.line("EXPORT void call_%s(%s) {", s.name, s.inC("(*callback)"))
	for _, v := range s.params {
		c.define(v)
	}
	if s.result == nil {
		c.line("    callback(%s);", join(s.params, name))
	} else {
		c.line("    %s r = callback(%s);", s.result.typ.c, join(s.params, name))
		c.check(*s.result)
	}
	for _, v := range s.params {
		c.check(v) // some waited in registers that the callback had to preserve
	}
	c.line("}")
}

func (c *cText) define(v value) {
	c.line("    %s %s;", v.typ.c, v.name)
	for _, l := range v.leaves {
		switch {
		case l.typ.isFloat():
			c.line("    %s = %s;", l.path, l.float())
		case l.typ.bits == 1:
			c.line("    %s = hide(%#xull) & 1;", l.path, l.bits)
		default:
			c.line("    %s = (%s)hide(%#xull);", l.path, l.typ.c, l.bits)
		}
	}
}

func (c *cText) check(v value) {
	for _, l := range v.leaves {
		if l.typ.isFloat() {
			c.line("    same_float(%s, %s, %q);", l.path, l.float(), l.path)
		} else {
			c.line("    same((long long)%s, %#xull, %q);", l.path, uint64(l.integer()), l.path)
		}
	}
}
