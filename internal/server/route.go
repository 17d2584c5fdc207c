package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"sync"

	"github.com/elute-ms/elute/internal/result"
)

// Every route takes JSON by POST. It answers with JSON, or else with an error in plain words.

// nothing is the request or the answer of a route that needs none.
type nothing struct{}

// notice is the answer to a change.
type notice struct {
	Warnings []string `json:"warnings"`
}

// unready is an error of the moment, and not of the request.
type unready string

func (u unready) Error() string { return string(u) }

// caller is the tab that a request comes from, with the epoch of what that shows. A script need give neither.
type caller struct {
	tab   string
	epoch int64
}

func callerOf(ctx context.Context) caller {
	c, _ := ctx.Value(caller{}).(caller)
	return c
}

// changes counts them, so that a tab learns of those that it did not make.
type changes struct {
	mu    sync.Mutex
	all   int
	byTab map[string]int
}

func (c *changes) add(tab string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.byTab == nil {
		c.byTab = map[string]int{}
	}
	c.all, c.byTab[tab] = c.all+1, c.byTab[tab]+1
}

func (c *changes) ofOthers(tab string) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.all - c.byTab[tab]
}

const errOutdated = unready("the study has been changed elsewhere, so that was not done; the page shows it as it is now")

func plain[Request, Answer any](answer func(context.Context, *Request) (Answer, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var request Request
		if !decode(w, r, &request) {
			return
		}
		epoch, _ := strconv.ParseInt(r.Header.Get("Elute-Epoch"), 10, 64)
		a, err := answer(context.WithValue(r.Context(), caller{}, caller{r.Header.Get("Elute-Tab"), epoch}), &request)
		var text []byte
		if err == nil {
			text, err = json.Marshal(a)
		}
		switch {
		case errors.As(err, new(unready)):
			http.Error(w, err.Error(), http.StatusConflict)
		case err != nil:
			http.Error(w, err.Error(), http.StatusUnprocessableEntity)
		default:
			w.Header().Set("Content-Type", "application/json")
			_, _ = w.Write(text)
		}
	})
}

// decode reads a request, or else answers it.
func decode(w http.ResponseWriter, r *http.Request, request any) bool {
	decoder := json.NewDecoder(r.Body)
	decoder.DisallowUnknownFields()
	err := decoder.Decode(request)
	if large := new(http.MaxBytesError); errors.As(err, &large) {
		http.Error(w, fmt.Sprintf("the request is larger than the limit of %d MB", large.Limit>>20), http.StatusRequestEntityTooLarge)
		return false
	} else if err != nil && !errors.Is(err, io.EOF) {
		http.Error(w, "the request cannot be read: "+err.Error(), http.StatusBadRequest)
		return false
	}
	return true
}

// reading makes a route that needs the study.
func reading[Request, Answer any](s *Server, answer func(*session, context.Context, *Request) (Answer, error)) http.Handler {
	return plain(func(ctx context.Context, request *Request) (a Answer, err error) {
		err = s.withSession(func(session *session) (err error) {
			a, err = answer(session, ctx, request)
			return err
		})
		return a, err
	})
}

// changing makes a route that changes the study. Those take turns, and are not given up when the page goes away.
func changing[Request, Answer any](s *Server, answer func(*session, context.Context, *Request) (Answer, error)) http.Handler {
	return reading(s, func(session *session, ctx context.Context, request *Request) (a Answer, err error) {
		session.changing.Lock()
		defer session.changing.Unlock()
		session.follower.pause()
		defer session.follower.wake()
		from := callerOf(ctx)
		if err := session.catchUp(); err != nil {
			return a, err
		}
		if from.epoch != 0 && from.epoch != s.epoch.Load() {
			return a, errOutdated
		}
		defer s.changes.add(from.tab)
		return answer(session, s.life, request)
	})
}

// brief is numbers with the digits that a plot needs.
type brief []float64

// MarshalJSON implements json.Marshaler.
func (b brief) MarshalJSON() ([]byte, error) {
	return result.AppendNumbers(make([]byte, 0, 10*len(b)), b, 32), nil
}

// rough is one such number.
type rough float64

// MarshalJSON implements json.Marshaler.
func (r rough) MarshalJSON() ([]byte, error) { return result.AppendNumber(nil, float64(r), 32), nil }

// some makes an empty list of nil, which JSON would have as null.
func some[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
