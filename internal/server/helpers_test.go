package server_test

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/elute-ms/elute/internal/cli"
	"github.com/elute-ms/elute/internal/score"
	"github.com/elute-ms/elute/internal/server"
	"github.com/elute-ms/elute/internal/testenv/browser"
)

var chromium browser.Browser

// asElute makes the test program elute itself, so that a test can kill one.
const asElute = "BE_ELUTE"

func TestMain(m *testing.M) {
	if os.Getenv(asElute) != "" {
		os.Exit(cli.Main(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
	}
	m.Run()
	chromium.Stop()
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func elute(t testing.TB, args ...string) {
	t.Helper()
	var out strings.Builder
	if cli.Main(t.Context(), args, &out, &out) != 0 {
		t.Fatalf("elute %s: %s", strings.Join(args, " "), &out)
	}
}

// simulated writes a small study; flags overrule its size.
func simulated(t testing.TB, flags ...string) string {
	t.Helper()
	dir := t.TempDir()
	elute(t, append([]string{"simulate", "-o", dir, "--runs", "6", "--blanks", "0", "--scans", "600", "--compounds", "50", "--background", "10", "--spikes", "10"}, flags...)...)
	return dir
}

func analysed(t testing.TB, args ...string) string {
	t.Helper()
	out := t.TempDir()
	elute(t, append([]string{"run", "-o", out}, args...)...)
	return out
}

func contents(t testing.TB, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return string(data)
}

func readTable(t testing.TB, path ...string) *score.Table {
	t.Helper()
	table, err := score.ReadTable(filepath.Join(path...))
	check(t, err)
	return table
}

// record is a row of a CSV file.
type record map[string]string

func (r record) number(name string) float64 {
	return (&score.Table{Header: []string{name}, Rows: [][]string{{r[name]}}}).Numbers(name)[0]
}

func (r record) id() int { return int(r.number("id")) }

// where returns the rows whose cells are as given, by column and text in turn.
func where(table *score.Table, cells ...string) (found []record) {
	for _, row := range table.Rows {
		r := record{}
		for i, name := range table.Header {
			r[name] = row[i]
		}
		found = append(found, r)
	}
	for pair := range slices.Chunk(cells, 2) {
		found = slices.DeleteFunc(found, func(r record) bool { return r[pair[0]] != pair[1] })
	}
	return found
}

type object = map[string]any

// client asks a workbench as its page does.
type client struct {
	t             testing.TB
	origin, token string
}

func clientOf(t testing.TB, link string) *client {
	t.Helper()
	address, err := url.Parse(link)
	check(t, err)
	return &client{t, "http://" + address.Host, address.Query().Get("token")}
}

// serve serves a study, or none, until the test ends.
func serve(t testing.TB, study string) *client {
	t.Helper()
	ctx, stop := context.WithCancel(context.Background())
	s := server.New(ctx, server.Options{Version: "test", Threads: 2})
	listener, err := server.Listen(0)
	if check(t, err); study != "" {
		check(t, s.Open(study))
	}
	ended := make(chan error)
	go func() { ended <- s.Serve(listener) }()
	t.Cleanup(func() {
		stop()
		check(t, <-ended)
		check(t, s.Close())
	})
	return clientOf(t, s.Link(listener))
}

func (c *client) send(method, path string, body []byte, prepare func(*http.Request)) (*http.Response, string) {
	c.t.Helper()
	request, err := http.NewRequest(method, c.origin+path, bytes.NewReader(body))
	check(c.t, err)
	if request.Header.Set("Authorization", "Bearer "+c.token); prepare != nil {
		prepare(request)
	}
	response, err := http.DefaultClient.Do(request)
	check(c.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	check(c.t, err)
	return response, string(text)
}

func (c *client) try(route string, request object) (ok bool, text string) {
	c.t.Helper()
	body, err := json.Marshal(request)
	check(c.t, err)
	response, text := c.send(http.MethodPost, "/api/"+route, body, nil)
	return response.StatusCode == http.StatusOK, text
}

func ask[T any](c *client, route string, request object) (answer T) {
	c.t.Helper()
	ok, text := c.try(route, request)
	if !ok {
		c.t.Fatalf("%s %v: %s", route, request, text)
	}
	check(c.t, json.Unmarshal([]byte(text), &answer))
	return answer
}

func (c *client) do(route string, request object) {
	c.t.Helper()
	ask[any](c, route, request)
}

func (c *client) refuses(route string, request object, part string) {
	c.t.Helper()
	if ok, text := c.try(route, request); ok || !strings.Contains(text, part) {
		c.t.Errorf("%s %v: got %q, want an error with %q", route, request, text, part)
	}
}

func (c *client) download(request object) string {
	c.t.Helper()
	_, text := c.send(http.MethodGet, "/download/"+ask[struct{ Ticket string }](c, "export", request).Ticket, nil, nil)
	return text
}

// file returns one of the study's files once it has followed the edits.
func (c *client) file(name string) *score.Table {
	c.t.Helper()
	table, err := score.ParseTable(strings.NewReader(c.download(object{"file": name})))
	check(c.t, err)
	return table
}

type (
	traces struct {
		Times  [2]float64
		Traces []struct {
			Column        int
			RT, Y, Smooth []float64
			Peak          *struct {
				From, To float64
				Baseline [2]float64
				Origin   string
			}
		}
	}
	detail    struct{ Quantities map[string][]float64 }
	candidate struct{ MZ, RT, From, To float64 }
	placed    struct {
		Table string
		ID    int
	}
	jobState struct {
		Running, Cancelled bool
		Fault              string
	}
)

// feature names a row of the table features, with more of a request.
func feature(id int, more ...any) object {
	request := object{"table": "features", "id": id}
	for pair := range slices.Chunk(more, 2) {
		request[pair[0].(string)] = pair[1]
	}
	return request
}

func (c *client) job(kind string) jobState {
	c.t.Helper()
	c.do("job/start", object{"kind": kind})
	var job jobState
	browser.Until(c.t, func() bool {
		job = ask[struct{ Job jobState }](c, "state", nil).Job
		return !job.Running
	}, func() string { return "the end of the job" })
	return job
}
