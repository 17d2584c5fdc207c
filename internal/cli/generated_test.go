package cli

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/elute-ms/elute/internal/pipeline"
	"github.com/elute-ms/elute/internal/setting"
	"github.com/elute-ms/elute/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite the generated parts of files")

// expectGenerated holds a file, from its marker's line on, against what it should be.
func expectGenerated(t *testing.T, name, want string) {
	t.Helper()
	path := filepath.Join(testenv.Root(t), name)
	text := contents(t, path)
	marker := regexp.MustCompile(`The rest is generated: go test ./internal/cli -run Generated -update.*\n`).FindStringIndex(text)
	switch {
	case marker == nil:
		t.Errorf("%s has no marker", name)
	case *update:
		put(t, text[:marker[1]]+want, path)
	case text[marker[1]:] != want:
		t.Errorf("%s is out of date; run this test with -update", name)
	}
}

func TestGeneratedSettingsPageIsCurrent(t *testing.T) {
	var page strings.Builder
	settings := pipeline.Defaults()
	setting.WriteMarkdown(&page, setting.List(&settings))
	expectGenerated(t, "docs/settings.md", page.String())
}

func eachCommand(parent *cobra.Command, do func(*cobra.Command)) {
	for _, cmd := range parent.Commands() {
		do(cmd)
		eachCommand(cmd, do)
	}
}

func TestGeneratedCommandsPageIsCurrent(t *testing.T) {
	var page strings.Builder
	page.WriteString("\n| Command | What it does |\n|---|---|\n")
	root := newRoot()
	for _, cmd := range root.Commands() {
		fmt.Fprintf(&page, "| [`%s`](#elute-%[1]s) | %s |\n", cmd.Name(), cmd.Short)
	}
	eachCommand(root, func(cmd *cobra.Command) {
		if cmd.Flags().Lookup("smoother") != nil { // it has every setting, and those have their own page
			cmd.Flags().VisitAll(func(f *pflag.Flag) { _, f.Hidden = f.Value.(*setting.Setting) })
		}
		var help strings.Builder
		cmd.SetOut(&help)
		if err := cmd.Help(); err != nil {
			t.Fatal(err)
		}
		fmt.Fprintf(&page, "\n## %s\n\n```\n%s\n```\n", cmd.CommandPath(), strings.TrimSpace(help.String()))
	})
	expectGenerated(t, "docs/commands.md", page.String())
}

// The linter gets a rule for each package of the architecture's table: those before it may not import it.
func TestGeneratedImportRulesAreCurrent(t *testing.T) {
	var order, methods []string
	for _, row := range slices.Backward(regexp.MustCompile("(?m)^\\| (\\d) \\| (`.*?) \\|").FindAllStringSubmatch(contents(t, testenv.Root(t), "docs", "architecture.md"), -1)) {
		names := strings.Split(strings.NewReplacer("`", "", "/...", "").Replace(row[2]), ", ")
		if order = append(order, names...); row[1] == "3" || row[1] == "4" {
			methods = append(methods, names...)
		}
	}
	folders, _ := os.ReadDir(filepath.Join(testenv.Root(t), "internal"))
	for _, f := range folders {
		if !slices.Contains(order, f.Name()) && f.Name() != "testenv" {
			t.Errorf("%s is in no row of docs/architecture.md", f.Name())
		}
	}
	var rules strings.Builder
	rule := func(name string, packages []string, deny string) {
		fmt.Fprintf(&rules, "        %s:\n          files: [\"**/internal/{%s}/**\", \"!$test\"]\n          deny: [%s]\n", name, strings.Join(packages, ","), deny)
	}
	rule("methods-open-nothing", methods, "{ pkg: os }, { pkg: net }, { pkg: database }, { pkg: github.com/spf13 }")
	for i, name := range order[1:] {
		rule("before-"+name, order[:i+1], "{ pkg: github.com/elute-ms/elute/internal/"+name+" }")
	}
	expectGenerated(t, ".golangci.yml", rules.String())
}
