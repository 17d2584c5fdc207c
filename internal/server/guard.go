package server

import (
	"crypto/subtle"
	"net"
	"net/http"
	"slices"
	"strings"
)

// policy lets the page load nothing but its own files, and be framed by no other.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// The largest requests, in bytes: a list of some thousand paths, and the shapes of a plot.
const (
	largestRequest = 4 << 20
	largestDrawing = 32 << 20
)

// guard keeps out all but the person who has the link. The token is no cookie, as a browser
// would send that to every port of the machine, and so to other users' programs.
func (s *Server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range map[string]string{
			"Content-Security-Policy": policy, "X-Content-Type-Options": "nosniff", "Referrer-Policy": "no-referrer",
			"Cross-Origin-Resource-Policy": "same-origin", "Cross-Origin-Opener-Policy": "same-origin", "Cache-Control": "no-store",
		} {
			w.Header().Set(name, value)
		}
		if r.URL.Path == "/icon.svg" { // which a browser asks for again at each change of the address
			w.Header().Set("Cache-Control", "max-age=86400")
		}
		limit := int64(largestRequest)
		if strings.HasPrefix(r.URL.Path, "/api/drawing/") {
			limit = largestDrawing
		}
		r.Body = http.MaxBytesReader(w, r.Body, limit)
		switch origin := r.Header.Get("Origin"); {
		case !isLoopback(r.Host):
			http.Error(w, "elute answers only as localhost or 127.0.0.1. To reach it on another machine, forward its port through SSH.", http.StatusForbidden)
		case origin != "" && origin != "http://"+r.Host:
			http.Error(w, "elute answers only its own page.", http.StatusForbidden)
		case !isPublic(r) && subtle.ConstantTimeCompare([]byte(tokenOf(r)), []byte(s.token)) != 1:
			http.Error(w, "This link is not that of the elute that runs now. Open the whole link that elute printed when it started.", http.StatusForbidden)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// isLoopback goes by the name alone, as a tunnel may have any port. A foreign name that resolves to this machine is how another site would get in.
func isLoopback(address string) bool {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		host = strings.Trim(address, "[]")
	}
	return slices.Contains([]string{"127.0.0.1", "localhost", "::1"}, strings.ToLower(host))
}

// isPublic reports whether a request is for a file that every elute has.
func isPublic(r *http.Request) bool {
	return r.Method == http.MethodGet && slices.Contains([]string{"/workbench.js", "/workbench.css", "/icon.svg"}, r.URL.Path)
}

func tokenOf(r *http.Request) string {
	if token, given := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer "); given {
		return token
	}
	return r.URL.Query().Get("token")
}
