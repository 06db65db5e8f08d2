// Release builds z120c's archives for Linux, macOS and Windows, without cgo. Run it at the top of a checkout:
//
//	go run ./cmd/z120c/internal/release v1.0.0
package main

import (
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/z120c/z120c/internal/files"
)

const allTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

func main() {
	log.SetFlags(0)
	folder := flag.String("o", "dist", "write the archives into `DIR`")
	targets := flag.String("targets", allTargets, "the systems to build for")
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("usage: release [-o DIR] [-targets OS/ARCH,...] VERSION")
	}
	if err := release(context.Background(), flag.Arg(0), strings.Split(*targets, ","), *folder); err != nil {
		log.Fatal(err)
	}
}

func release(ctx context.Context, version string, targets []string, folder string) error {
	extras, err := gatherExtras(ctx)
	if err != nil {
		return err
	}
	var archives []files.File
	var sums []byte
	for _, target := range targets {
		system, processor, _ := strings.Cut(target, "/")
		program, err := build(ctx, version, system, processor)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		stem := strings.Join([]string{"z120c", version, system, processor}, "_")
		name, data, err := pack(stem, system, append(extras, program))
		if err != nil {
			return err
		}
		archives = append(archives, files.File{Path: filepath.Join(folder, name), Data: data})
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(data), name)
	}
	return files.Replace(append(archives, files.File{Path: filepath.Join(folder, "SHA256SUMS"), Data: sums}), nil)
}

func goCommand(ctx context.Context, arguments ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, "go", arguments...)
	command.Stderr = os.Stderr
	return command
}

func build(ctx context.Context, version, system, processor string) (member, error) {
	program := member{name: "z120c", mode: 0o755}
	if system == "windows" {
		program.name += ".exe"
	}
	scratch, err := os.MkdirTemp("", "z120c")
	if err != nil {
		return program, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	linking := "-ldflags=-s -w -X main.version=" + version
	command := goCommand(ctx, "build", "-trimpath", linking, "-o", scratch, "./cmd/z120c")
	command.Env = append(command.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor)
	if err := command.Run(); err != nil {
		return program, err
	}
	program.data, err = os.ReadFile(filepath.Join(scratch, program.name))
	return program, err
}

// gatherExtras returns the man page, the manual and the example charts.
func gatherExtras(ctx context.Context) ([]member, error) {
	page, err := goCommand(ctx, "run", "./cmd/z120c", "man").Output()
	if err != nil {
		return nil, err
	}
	extras := []member{{name: "z120c.1", mode: 0o644, data: page}}
	for _, pattern := range []string{"README.md", "docs/*.md", "docs/gallery/*", "docs/tutorials/*.*", "examples/*/*.mpr"} {
		paths, _ := filepath.Glob(pattern)
		for _, path := range paths {
			data, err := os.ReadFile(path)
			if err != nil {
				return nil, err
			}
			extras = append(extras, member{name: filepath.ToSlash(path), mode: 0o644, data: data})
		}
	}
	return extras, nil
}
