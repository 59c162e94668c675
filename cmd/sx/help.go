package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/alecthomas/kong"
)

const overviewFooter = `Run "sx COMMAND -help" for a command's flags. Flags take one dash or two.

Exit status: 0 success; 1 a fault in the program or with a file; 2 a bad command line;
3 an internal compiler error.`

// printHelp replaces kong's own help, which spells flags with two dashes.
func printHelp(_ kong.HelpOptions, context *kong.Context) error {
	node := context.Selected()
	if node == nil {
		node = context.Model.Node
	}
	return writeHelp(context.Stdout, node)
}

func writeHelp(out io.Writer, node *kong.Node) error {
	w := tabwriter.NewWriter(out, 0, 0, 3, ' ', 0)
	fmt.Fprintf(w, "Usage: %s\n\n%s\n", usage(node), node.Help)
	if node.Parent == nil {
		fmt.Fprint(w, "\nCommands:\n")
		for _, command := range node.Children {
			fmt.Fprintf(w, "  %s\t%s\n", command.Name, command.Help)
		}
		fmt.Fprintf(w, "\n%s\n", overviewFooter)
		return w.Flush()
	}

	if len(node.Positional) > 0 {
		fmt.Fprint(w, "\nArguments:\n")
	}
	for _, argument := range node.Positional {
		fmt.Fprintf(w, "  %s\t%s\n", argument.Tag.PlaceHolder, argument.Help)
	}
	if len(node.Flags) > 0 {
		fmt.Fprint(w, "\nFlags:\n")
	}
	for _, flag := range node.Flags {
		fmt.Fprintf(w, "  %s\t%s\n", strings.TrimSpace("-"+flag.Name+" "+flag.PlaceHolder), flag.Help)
	}
	if node.Detail != "" {
		fmt.Fprintf(w, "\n%s\n", node.Detail)
	}
	return w.Flush()
}

func usage(node *kong.Node) string {
	words := []string{node.FullPath()}
	if node.Parent == nil {
		return "sx COMMAND [flags] [arguments]"
	}
	if len(node.Flags) > 0 {
		words = append(words, "[flags]")
	}
	for _, argument := range node.Positional {
		words = append(words, "["+argument.Tag.PlaceHolder+"]")
	}
	if node.Name == "run" {
		words = append(words, "[ARGS...]")
	}
	return strings.Join(words, " ")
}
