package main

import (
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// execute parses a command line and carries it out.
func execute(args []string) error {
	var line commandLine
	parser := kong.Must(&line, kong.Name("sx"), kong.Help(printHelp),
		kong.Description("sx compiles a program to an executable for any of seven targets, with no other tool."))
	if len(args) == 0 {
		writeHelp(os.Stderr, parser.Model.Node)
		return statusUsage
	}
	args, line.Run.args = respell(parser.Model.Node, args)
	context, err := parser.Parse(args)
	if err != nil {
		command := "sx"
		if failure, ok := errors.AsType[*kong.ParseError](err); ok && failure.Context.Selected() != nil {
			command = failure.Context.Selected().FullPath()
		}
		return usageErrorf("%s\nrun `%s -help` for usage", reword(err.Error()), command)
	}
	return context.Run()
}

// respell gives every flag two dashes, since kong would read -os as -o s. It also takes off
// what follows the file of `sx run`, which is the program's own and not for kong to read.
func respell(root *kong.Node, args []string) (ours, programs []string) {
	switch args[0] {
	case "help":
		return append(slices.Clone(args[1:]), "--help"), nil
	case "-version", "--version":
		return append([]string{"version"}, args[1:]...), nil
	}

	command := root
	flagsEnded := false
	for i := 0; i < len(args); i++ {
		arg := args[i]
		switch {
		case flagsEnded || len(arg) < 2 || arg[0] != '-':
			ours = append(ours, arg)
			if command.Name == "run" {
				return ours, args[i+1:]
			}
			if child := slices.IndexFunc(command.Children, func(n *kong.Node) bool { return n.Name == arg }); child >= 0 {
				command = command.Children[child]
			}
		case arg == "--":
			ours, flagsEnded = append(ours, arg), true
		default:
			flag := strings.TrimPrefix(arg[1:], "-")
			if flag == "h" {
				flag = "help"
			}
			ours = append(ours, "--"+flag)
			if takesValue(command, flag) && i+1 < len(args) {
				i++
				ours = append(ours, args[i])
			}
		}
	}
	return ours, nil
}

// reword puts one of kong's messages in the terms of our own help.
func reword(message string) string {
	if flag, rest, found := strings.Cut(message, ": expected "); found && strings.Contains(rest, "<EOL>") {
		message = flag + " needs a value"
	}
	return strings.NewReplacer(" --", " -", `"--`, `"-`).Replace(" " + message)[1:]
}

func takesValue(command *kong.Node, name string) bool {
	return slices.ContainsFunc(command.Flags, func(f *kong.Flag) bool { return f.Name == name && !f.IsBool() })
}
