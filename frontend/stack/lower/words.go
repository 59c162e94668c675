package lower

import (
	"sx/frontend/stack/typed"
	"sx/ir"
)

// operation is the step of a word, being lowered.
type operation struct {
	*lowerer
	*typed.Step
}

// An emitter builds an operation and returns the parts of its result.
type emitter = func(*operation) []ir.Value

// lowering says how a word is built.
type lowering struct {
	emit emitter
	// keeps has the operands whose references emit deals with, or that are only lent.
	// Those of the others are released after it.
	keeps operandSet
}

type operandSet uint8

const (
	first operandSet = 1 << iota
	second
	third

	none operandSet = 0
	all             = ^none
)

func (s operandSet) has(operand int) bool { return s == all || s&(1<<operand) != 0 }

// textWords are the forms that differ when the first operand is a String.
var textWords = map[typed.Word]lowering{
	"at":      {failing("character_at"), none},
	"concat":  {calling("append_text"), first},
	"reverse": {calling("reverse_text"), none},
}

var words = map[typed.Word]lowering{
	"+":      {arithmetic(ir.Add), none},
	"-":      {arithmetic(ir.Sub), none},
	"*":      {arithmetic(ir.Mul), none},
	"/":      {arithmetic(ir.DivS), none},
	"%":      {arithmetic(ir.RemS), none},
	"^":      {(*operation).power, none},
	"bitand": {arithmetic(ir.And), none},
	"bitor":  {arithmetic(ir.Or), none},
	"bitxor": {arithmetic(ir.Xor), none},
	"bitnot": {arithmetic(ir.Not), none},
	"shl":    {arithmetic(ir.Shl), none},
	"shr":    {arithmetic(ir.ShrS), none},

	"==":  {equality(true), none},
	"!=":  {equality(false), none},
	"<":   {ordering(ir.LtS, 0, 1), none},
	"<=":  {ordering(ir.LeS, 0, 1), none},
	">":   {ordering(ir.LtS, 1, 0), none},
	">=":  {ordering(ir.LeS, 1, 0), none},
	"and": {logic(ir.And), none},
	"or":  {logic(ir.Or), none},
	"not": {logic(ir.Eq), none},

	"abs":   {(*operation).abs, none},
	"min":   {extreme(1, 0), none},
	"max":   {extreme(0, 1), none},
	"sqrt":  {unary(ir.FSqrt), none},
	"floor": {unary(ir.FFloor), none},
	"ceil":  {unary(ir.FCeil), none},
	"round": {inF64("float_round"), none},
	"sin":   {inF64("float_sin"), none},
	"cos":   {inF64("float_cos"), none},
	"ln":    {inF64("float_ln"), none},
	"log":   {inF64("float_log"), none},

	typed.ConvertWord: {(*operation).convert, none},
	"parse":           {(*operation).convert, none},
	"to_str":          {(*operation).toText, none},
	"to_char":         {failing("code_point"), none},
	"print":           {(*operation).print, none},
	"input":           {failing("input"), none},
	"assert":          {(*operation).assert, none},

	"substr":      {failing("substring"), none},
	"split":       {calling("split_text"), none},
	"join":        {calling("join_array"), none},
	"trim":        {calling("trim_text"), none},
	"starts_with": {calling("text_starts_with"), none},
	"ends_with":   {calling("text_ends_with"), none},

	typed.ArrayWord:  {(*operation).makeArray, all},
	typed.RoomWord:   {(*operation).emptyArray, none},
	typed.LengthWord: {(*operation).length, first},
	typed.ItemWord:   {(*operation).item, first},
	"length":         {(*operation).length, none},
	"at":             {(*operation).at, none},
	"concat":         {onArray("concat_arrays"), first},
	"reverse":        {onArray("reverse_array"), first},
	"slice":          {(*operation).slice, none},
	"sum":            {(*operation).sum, none},
	"append":         {(*operation).append, first | second},
	"put":            {(*operation).put, first | third},
	"range":          {calling("range_array"), none},

	typed.StructWord: {(*operation).makeStruct, all},
	"get":            {(*operation).get, all},
	"set":            {(*operation).set, all},
}

func (l *lowerer) word(s *typed.Step) []ir.Value {
	how, onText := textWords[s.Word]
	if !onText || s.In[0].Type.Kind != typed.String {
		how = words[s.Word]
	}
	result := how.emit(&operation{l, s})
	for i, operand := range s.In {
		if !operand.Literal && !how.keeps.has(i) {
			l.release(operand.Type, l.value(operand))
		}
	}
	return result
}

func (o *operation) scalar(i int) ir.Value { return o.value(o.In[i])[0] }

// wide is an integer operand as an I64, and any other as it is.
func (o *operation) wide(i int) ir.Value {
	if t := o.In[i].Type; t.IsInteger() {
		return o.Resize(o.scalar(i), ir.I64, t.Signed)
	}
	return o.scalar(i)
}

func (o *operation) allWide() (args []ir.Value) {
	for i := range o.In {
		args = append(args, o.wide(i))
	}
	return args
}

// calling is a word that is a function of the runtime; failing is one that also takes a location.
func calling(name string) emitter {
	return func(o *operation) []ir.Value { return one(o.CallRuntime(name, o.allWide()...)) }
}

func failing(name string) emitter {
	return func(o *operation) []ir.Value { return one(o.CallRuntime(name, append(o.allWide(), o.Location())...)) }
}
