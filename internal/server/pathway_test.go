package server_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/elute-ms/elute/internal/testenv/browser"
)

// onMap returns where a node is on the map, and on the screen.
func (u *user) onMap(name, key string) (at, screen [2]float64) {
	u.t.Helper()
	var x, y, scale float64
	_, err := fmt.Sscan(browser.Eval[string](u.Page, `document.querySelector("#map .canvases").dataset.camera`), &x, &y, &scale)
	check(u.t, err)
	left, top := u.Point("#map", 0, 0)
	for _, d := range ask[struct {
		Discs []struct {
			Key  string
			X, Y float64
		}
	}](u.client, "map", object{"table": "features", "map": name}).Discs {
		if d.Key == key {
			at, screen = [2]float64{d.X, d.Y}, [2]float64{left + x + scale*d.X, top + y + scale*d.Y}
		}
	}
	return at, screen
}

func TestPathwayJourney(t *testing.T) {
	const twoLabels = "a > 250 && r == 0xdd && g == 0xcc && b == 0x77"
	raw, dir, u := simulated(t, "--tracer", "13C", "--runs", "10", "--compounds", "60"), t.TempDir(), sit(t)
	list, own := filepath.Join(dir, "list.csv"), filepath.Join(dir, "own.csv")
	check(t, os.WriteFile(list, []byte(strings.NewReplacer("\nmalate", "\n#malate", "\ncitrate,", "\n<b>mine,").Replace(contents(t, raw, "compounds.csv"))), 0o600))
	check(t, os.WriteFile(own, []byte("equation\nglucose -> lactate"), 0o600))
	out := analysed(t, raw, "--samples", filepath.Join(raw, "samples.csv"), "--compounds", list, "--tracer", "13C", "--resolution", "140000")
	u.open(out)
	u.press("#top", "Pathways")
	u.choose("#map-name", "tca")
	u.Wait(`#map [aria-label="TCA cycle"]`, "")

	u.Wait("#player output", "120 min")
	u.WantPainted("#map canvas", twoLabels, 1)
	u.keys(strings.Repeat(kb.ArrowLeft, 4))
	u.Wait("#player output", "0 min")
	u.WantPainted("#map canvas", twoLabels, 0)
	u.press("#player", "Play")
	u.Wait("#player output", "→")
	u.press("#player", "Pause")
	u.keys(strings.Repeat(kb.ArrowRight, 4))

	u.press("#pathways .tabs", "Matches (8/14)")
	u.press("#matches", "It is <b>mine")
	u.press("#pathways", "Search for 5 metabolites")
	u.Wait("#pathways .tabs", "Matches (14/14)")
	u.press("#pathways .tabs", "Legend")

	from, screen := u.onMap("tca", "glu__L")
	u.Drag(screen[0], screen[1], screen[0]+10, screen[1]-90)
	u.Wait("#top button[title^=Undo][title*=node]", "")
	u.saved()
	u.kill()
	u.open(out)
	u.press("#top", "Pathways")
	u.choose("#map-name", "tca")
	u.Wait(`#map [aria-label="TCA cycle"]`, "")
	to, screen := u.onMap("tca", "glu__L")
	if moved := from[1] - to[1]; moved < 90 || math.Abs(to[0]-from[0]) > 30 {
		t.Errorf("glutamate has gone from %v to %v", from, to)
	}

	u.Do(chromedp.MouseEvent("mouseMoved", screen[0], screen[1]))
	u.Wait("#map .tooltip", "120 min, mean of 2 samples")
	u.Wait("#legend", "Labelling of glutamate")
	u.WantWithin("#legend", "not a flux model")
	u.press("#pathways", "Save")
	u.press("#pathways .items", "SVG")
	written := filepath.Join(dir, "tca.svg")
	if elute(t, "pathway", out, "--map", "tca", "--metabolite", "glutamate", "-o", written); u.fetched(".svg") != contents(t, written) {
		t.Error("the workbench and the command draw different pictures")
	}
	u.Do(chromedp.MouseClickXY(screen[0], screen[1]))
	u.drawn(where(readTable(t, out, "features.csv"), "compound", "Glu", "isotope", "M0")[0].id())

	u.press("#top", "Pathways")
	u.press("#pathways", "Maps")
	u.press("#pathways .items", "table of reactions")
	u.pick(own)
	u.Wait("#pathways .tabs", "Matches (2/2)")
	check(t, os.Remove(own))
	elute(t, "pathway", out, "--map", "own.csv", "-o", written)
	u.client.refuses("map/move", object{"map": "tca", "node": "cit", "x": 1e9}, "too far")
	u.client.refuses("map/save", object{"table": "features", "map": "tca", "format": "svg", "position": 9}, "no such step")
}
