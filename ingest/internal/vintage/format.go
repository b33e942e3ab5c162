package vintage

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/lastro/lastro/data"
	"github.com/lastro/lastro/ingest/internal/provider"
	"github.com/lastro/lastro/internal/atomicfile"
)

const (
	formatVersion = 1
	metadataName  = "vintage.json"
	tableName     = "table.arrow"
)

var errDamaged = errors.New("damaged vintage")

type metadata struct {
	FormatVersion int       `json:"format_version"`
	Series        string    `json:"series"`
	Downloaded    time.Time `json:"downloaded"`
	Hash          string    `json:"hash"`
	Table         file      `json:"table"`
	Replies       []file    `json:"replies"`
}

type file struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
	URL    string `json:"url,omitempty"`
}

func checksum(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

func write(dir, key string, d *provider.Download, t time.Time) error {
	table, err := tableOf(d)
	if err != nil {
		return err
	}
	var arrow bytes.Buffer
	if err := table.WriteIPC(&arrow); err != nil {
		return err
	}
	m := metadata{formatVersion, key, t, Hash(d.Series, d.Survey), file{Name: tableName, SHA256: checksum(arrow.Bytes())}, nil}
	if err := atomicfile.WriteBytes(filepath.Join(dir, tableName), arrow.Bytes()); err != nil {
		return err
	}
	for i, reply := range d.Replies {
		f := file{fmt.Sprintf("reply-%d.txt", i+1), checksum(reply.Body), reply.URL}
		if err := atomicfile.WriteBytes(filepath.Join(dir, f.Name), reply.Body); err != nil {
			return err
		}
		m.Replies = append(m.Replies, f)
	}
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(filepath.Join(dir, metadataName), append(text, '\n'))
}

func damaged(dir, why string) error { return fmt.Errorf("%w %s: %s", errDamaged, dir, why) }

func readPart(dir, name string) ([]byte, error) {
	if name == "" {
		return nil, damaged(dir, metadataName+" is incomplete")
	}
	content, err := os.ReadFile(filepath.Join(dir, filepath.Base(name)))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, damaged(dir, name+" is absent")
	}
	return content, err
}

func (f file) read(dir string) ([]byte, error) {
	content, err := readPart(dir, f.Name)
	if err == nil && checksum(content) != f.SHA256 {
		return nil, damaged(dir, f.Name+" does not match its hash")
	}
	return content, err
}

func read(dir string) (*Vintage, error) {
	text, err := readPart(dir, metadataName)
	if err != nil {
		return nil, err
	}
	var m metadata
	if err := json.Unmarshal(text, &m); err != nil {
		return nil, damaged(dir, metadataName+" is not JSON")
	}
	if m.FormatVersion > formatVersion {
		return nil, fmt.Errorf("vintage %s has format version %d, and this program reads up to %d", dir, m.FormatVersion, formatVersion)
	}
	for _, reply := range m.Replies {
		if _, err := reply.read(dir); err != nil {
			return nil, err
		}
	}
	arrow, err := m.Table.read(dir)
	if err != nil {
		return nil, err
	}
	table, err := data.ReadIPC(bytes.NewReader(arrow))
	if err != nil {
		return nil, damaged(dir, err.Error())
	}
	v := fromTable(table)
	v.Dir = dir
	if hash := Hash(v.Series, v.Survey); hash != m.Hash || hash[:idLength] != filepath.Base(dir) {
		return nil, damaged(dir, "the values do not match their hash")
	}
	return v, nil
}
