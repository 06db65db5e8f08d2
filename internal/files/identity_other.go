//go:build !unix && !windows

package files

import (
	"hash/fnv"
	"path/filepath"
)

// Identify returns the identity of the file or folder that a path leads to.
// These systems do not number their files, so a digest of the real path stands in.
func Identify(path string) (Identity, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return Identity{}, err
	}
	resolved, err := filepath.EvalSymlinks(absolute)
	if err != nil {
		return Identity{}, err
	}
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(resolved))
	return Identity{number: hash.Sum64()}, nil
}
