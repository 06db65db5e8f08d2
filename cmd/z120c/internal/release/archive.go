package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"time"
)

type member struct {
	name string
	mode fs.FileMode
	data []byte
}

// epoch dates every member, so that one version always gives the same archives.
var epoch = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

// pack puts the members into a folder, in the kind of archive that a system's users expect.
func pack(folder, system string, members []member) (name string, data []byte, err error) {
	var archive bytes.Buffer
	if system == "windows" {
		err = writeZip(&archive, folder, members)
		return folder + ".zip", archive.Bytes(), err
	}
	err = writeTar(&archive, folder, members)
	return folder + ".tar.gz", archive.Bytes(), err
}

func writeTar(w io.Writer, folder string, members []member) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	for _, m := range members {
		header := &tar.Header{Name: folder + "/" + m.name, Mode: int64(m.mode), Size: int64(len(m.data)), ModTime: epoch}
		if err := archive.WriteHeader(header); err != nil {
			return err
		}
		if _, err := archive.Write(m.data); err != nil {
			return err
		}
	}
	return errors.Join(archive.Close(), compressed.Close())
}

func writeZip(w io.Writer, folder string, members []member) error {
	archive := zip.NewWriter(w)
	for _, m := range members {
		header := &zip.FileHeader{Name: folder + "/" + m.name, Method: zip.Deflate, Modified: epoch}
		file, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := file.Write(m.data); err != nil {
			return err
		}
	}
	return archive.Close()
}
