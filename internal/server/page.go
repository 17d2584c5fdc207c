package server

import (
	"embed"
	"io/fs"
	"net/http"
	"path"
)

// The page is built by go generate in package report, and committed so that building elute needs no Node.
//
//go:embed assets
var assets embed.FS

// servePage states each file's type itself. Go would ask the registry of Windows, where
// any program may have changed it, and a browser refuses a style sheet of another type.
func servePage(w http.ResponseWriter, r *http.Request) {
	types := map[string]string{".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
	kind, known := types[path.Ext(r.URL.Path)]
	if !known {
		kind = "text/html"
	}
	w.Header().Set("Content-Type", kind+"; charset=utf-8")
	page, _ := fs.Sub(assets, "assets") // it is embedded
	http.FileServerFS(page).ServeHTTP(w, r)
}
