package server_test

import (
	"bytes"
	"net"
	"net/http"
	"regexp"
	"strings"
	"testing"
)

// routesOfThePage reads their names from the page's own source.
func routesOfThePage(t *testing.T) (routes []string) {
	for _, m := range regexp.MustCompile(`(?m)^  "?([a-z/]+)"?: Route<`).FindAllStringSubmatch(contents(t, "../../web/workbench/api.ts"), -1) {
		routes = append(routes, m[1])
	}
	if len(routes) < 30 {
		t.Fatalf("found only %v", routes)
	}
	return routes
}

func TestNothingIsServedWithoutTheToken(t *testing.T) {
	c := serve(t, "")
	if host, _, _ := net.SplitHostPort(strings.TrimPrefix(c.origin, "http://")); !net.ParseIP(host).IsLoopback() || len(c.token) < 22 || c.token == serve(t, "").token {
		t.Errorf("it listens on %s with the token %q", host, c.token)
	}
	paths := map[string]string{"/": http.MethodGet, "/index.html": http.MethodGet, "/download/x": http.MethodGet, "/api/drawing/svg": http.MethodPost}
	for _, route := range routesOfThePage(t) {
		paths["/api/"+route] = http.MethodPost
		if response, text := c.send(http.MethodPost, "/api/"+route, nil, nil); response.StatusCode == http.StatusMethodNotAllowed || response.StatusCode == http.StatusForbidden {
			t.Errorf("the page's route %s is not served: %s", route, text)
		}
	}
	for path, method := range paths {
		for _, token := range []string{"", "Bearer ", "Bearer " + c.token[1:], "Bearer " + c.token + "x"} {
			if response, _ := c.send(method, path, nil, func(r *http.Request) { r.Header.Set("Authorization", token) }); response.StatusCode != http.StatusForbidden {
				t.Errorf("%s with %q: %s", path, token, response.Status)
			}
		}
	}
	response, page := c.send(http.MethodGet, "/?token="+c.token, nil, func(r *http.Request) { r.Header.Del("Authorization") })
	policy := response.Header.Get("Content-Security-Policy")
	if !strings.Contains(page, "workbench.js") || !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") || response.Header.Get("Set-Cookie") != "" {
		t.Errorf("got %v and %q", response.Header, page)
	}
}

func TestForeignHostsAndOriginsAndLargeRequestsAreRefused(t *testing.T) {
	c := serve(t, "")
	for _, r := range []struct {
		host, origin string
		want         int
	}{
		{"localhost:9000", "http://localhost:9000", 200}, {"[::1]:9000", "", 200}, // as through a tunnel
		{"example.org", "", 403}, {"localhost.example.org:80", "", 403}, {"127.0.0.1.example.org", "", 403},
		{"", "http://example.org", 403}, {"", "http://127.0.0.1:1", 403}, {"", "null", 403},
	} {
		// Only the headers name those hosts; the request goes to the test's own server.
		response, _ := c.send(http.MethodPost, "/api/state", nil, func(request *http.Request) {
			request.Host = r.host
			request.Header.Set("Origin", r.origin)
		})
		if response.StatusCode != r.want {
			t.Errorf("%+v: %s", r, response.Status)
		}
	}
	large := append([]byte(`{"path":"`), bytes.Repeat([]byte("a"), 4<<20)...)
	if response, _ := c.send(http.MethodPost, "/api/files", large, nil); response.StatusCode != http.StatusRequestEntityTooLarge {
		t.Errorf("a large request: %s", response.Status)
	}
}

func TestSenselessRequestsGetAnErrorAndChangeNothing(t *testing.T) {
	t.Parallel()
	out := analysed(t, simulated(t, "--runs", "3", "--scans", "300"))
	c, before := serve(t, out), contents(t, out, "features.csv")
	for route, requests := range map[string][]object{
		"traces":           {feature(1, "columns", []int{3}), feature(1, "columns", []int{-1}), feature(-5), {"table": "none"}, {"table": "features", "typed": "?"}, {"table": "features", "typed": "0"}, {"table": "features", "typed": "191/111"}, {"table": "features", "compound": -1}, {"table": "features", "acquisition": 1}},
		"scan":             {{"table": "features", "column": 9}, {"table": "features", "polarity": -1}, {"table": "features", "polarity": 300}},
		"peak/bounds":      {feature(1, "from", 2, "to", 1), feature(1, "from", 500, "to", 501), feature(1, "from", 1, "to", 2, "columns", []int{7}), feature(0, "from", 1, "to", 2), feature(1, "from", 1, "new", true)},
		"peak/choose":      {feature(1, "mz", 1, "rt", 1), feature(0)},
		"features/mark":    {{"table": "features", "ids": []int{1, 99999}, "mark": "good"}, {"table": "features", "ids": []int{1}, "mark": "great"}},
		"features/copy":    {{"table": "features", "ids": []int{1}, "to": " "}, {"table": "features", "ids": []int{99999}, "to": "x"}},
		"table/delete":     {{"table": "features"}, {"table": ""}},
		"samples/describe": {{"names": []string{"A_01"}, "scaling": 0}, {"names": []string{"A_01"}, "colour": "red;x"}, {"names": []string{"A_01", "nobody"}, "set": "x"}, {"names": []string{"A_01"}, "role": "king"}},
		"samples/add":      {{"paths": []string{out}}, {"paths": []string{"/no/such/file.mzML"}}},
		"settings/set":     {{"values": object{"ppm": "5,5"}}, {"values": object{"pmm": "5"}}, {"values": object{"compounds": "list.csv"}}, {"values": object{"exclude": "nobody"}}, {"file": out + "/features.csv"}},
		"export":           {{"file": "../features.csv"}, {"file": "study.elute"}, {"format": "doc"}, {"format": "csv", "choice": object{"features": "good"}}},
		"open":             {{"path": t.TempDir()}, {"path": "relative", "create": true}, {"path": out, "create": true}},
		"drawing/svg":      {{"width": 9, "height": 9, "shapes": []object{{"points": []int{1, 2}, "fill": `"/><script>`}}}, {"width": 9, "height": 9, "shapes": []object{{}}}},
		"train":            {{}},
		"undo":             {{}},
	} {
		for _, request := range requests {
			c.refuses(route, request, " ")
		}
	}
	if undo := ask[struct{ Study struct{ Undo string } }](c, "state", nil).Study.Undo; undo != "" || c.download(object{"file": "features.csv"}) != before {
		t.Errorf("%q was done", undo)
	}
}
