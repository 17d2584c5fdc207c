package whole

import (
	"net/url"
	"path/filepath"
	"strings"
)

// URL returns the file URL of an absolute path, with a query that may be empty. A drive letter gets a slash before it.
func URL(path, query string) string {
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: query}
	return address.String()
}
