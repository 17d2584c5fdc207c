// Package server is the workbench's side of the engine: it serves the page, and answers its requests.
// It holds one study at a time, and listens on loopback only.
//
// The page is web/workbench, whose api.ts has the same types as the routes here.
package server

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"
)

// Options say how a workbench works.
type Options struct {
	Version string
	Threads int
}

// Server is a workbench.
type Server struct {
	Options
	token     string
	life      context.Context // ends with the server
	downloads downloads
	// epoch rises when the ids of features may have come to mean others: with another study, a job, or another program's change.
	epoch   atomic.Int64
	changes changes

	// gate is held by every request that uses the study, and alone by those that close it or start a job.
	gate    sync.RWMutex
	session *session // nil without a study
	jobs    jobs
}

// New returns a workbench without a study. It works until the context ends; then Close it.
func New(ctx context.Context, options Options) *Server {
	return &Server{Options: options, token: rand.Text(), life: ctx}
}

// Listen listens on a port of loopback, or with 0 on a free one.
func Listen(port int) (net.Listener, error) {
	listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", port))
	if err != nil {
		return nil, fmt.Errorf("the port %d cannot be used; choose another with --port, or 0 for a free one: %w", port, err)
	}
	return listener, nil
}

// Link returns the address of the page, with the token that lets it in.
func (s *Server) Link(listener net.Listener) string {
	return fmt.Sprintf("http://%s/?token=%s", listener.Addr(), s.token)
}

// Serve answers requests until the server's context ends.
func (s *Server) Serve(listener net.Listener) error {
	const patience = 10 * time.Second
	web := &http.Server{
		Handler: s.routes(), ReadHeaderTimeout: patience, IdleTimeout: 10 * patience, MaxHeaderBytes: 64 << 10,
		BaseContext: func(net.Listener) context.Context { return s.life },
	}
	defer context.AfterFunc(s.life, func() { _ = web.Close() })()
	if err := web.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// Close ends any job, brings the study's files up to date, and closes it.
func (s *Server) Close() error {
	s.jobs.stop()
	s.downloads.discard()
	return s.setSession(nil)
}

// routes returns them all, behind their guard.
func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /", servePage)
	mux.HandleFunc("GET /download/{ticket}", s.downloads.serve)
	mux.HandleFunc("POST /api/drawing/{format}", serveDrawing)
	for name, handler := range map[string]http.Handler{
		"state": plain(s.state), "files": plain(listFiles), "open": plain(s.open), "job/start": plain(s.startJob), "job/cancel": plain(s.cancelJob),

		"settings": reading(s, (*session).settings), "table": reading(s, (*session).table), "cells": reading(s, (*session).cells),
		"feature": reading(s, (*session).feature), "compounds": reading(s, (*session).compounds), "runs": reading(s, (*session).runs),
		"traces": reading(s, (*session).traces), "candidates": reading(s, (*session).candidates),
		"scan": reading(s, (*session).scan), "ion": reading(s, (*session).ion),
		"alignment": reading(s, (*session).alignment), "control": reading(s, (*session).control), "statistics": reading(s, (*session).statistics),
		"clipboard": reading(s, (*session).clipboard), "exports": reading(s, (*session).exports), "export": reading(s, s.export),
		"maps": reading(s, (*session).maps), "map": reading(s, (*session).pathway), "map/save": reading(s, s.saveMap),

		"samples/add": changing(s, (*session).addSamples), "samples/remove": changing(s, (*session).removeSamples),
		"samples/describe": changing(s, (*session).describeSamples), "samples/locate": changing(s, (*session).locateSamples),
		"settings/set": changing(s, (*session).setSettings), "transition/rename": changing(s, (*session).renameTransition),
		"features/mark": changing(s, (*session).mark), "features/delete": changing(s, (*session).delete),
		"features/copy": changing(s, (*session).copy), "features/bookmark": changing(s, (*session).bookmark), "table/delete": changing(s, (*session).deleteTable),
		"peak/bounds": changing(s, (*session).setBounds), "peak/reset": changing(s, (*session).resetBounds), "peak/choose": changing(s, (*session).choose),
		"map/load": changing(s, (*session).loadMap), "map/remove": changing(s, (*session).removeMap), "map/move": changing(s, (*session).moveNode),
		"map/match": changing(s, (*session).matchMetabolite), "map/search": changing(s, (*session).searchMap),
		"train": changing(s, (*session).train), "undo": changing(s, (*session).undo), "redo": changing(s, (*session).redo),
	} {
		mux.Handle("POST /api/"+name, handler)
	}
	return s.guard(mux)
}
