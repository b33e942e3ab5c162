package spreadsheet

import (
	"encoding/binary"
	"errors"
	"strings"
	"unicode/utf16"
)

// An .xls file is a small file system, described in Microsoft's [MS-CFB].
const (
	compoundMagic  = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
	compoundHeader = 512
	entrySize      = 128
	miniSectorSize = 64
	miniCutoff     = 4096
	firstMark      = 0xFFFFFFFA // sector numbers from here up are marks, such as "end of chain"
)

var (
	little        = binary.LittleEndian
	errDamagedXLS = errors.New("the workbook is damaged or cut short; open it and save it as .xlsx")
)

// sectors is storage in equal pieces, with a table that gives the next piece of each.
type sectors struct {
	storage []byte
	size    int
	table   []byte
}

func (s sectors) sector(n uint32) []byte {
	start := int64(n) * int64(s.size)
	if start >= int64(len(s.storage)) {
		return nil
	}
	return s.storage[start:min(start+int64(s.size), int64(len(s.storage)))]
}

// chain returns the stream that starts at sector n, or nil if it loops or leaves the file.
func (s sectors) chain(n uint32) []byte {
	var stream []byte
	for n < firstMark {
		piece := s.sector(n)
		if piece == nil || len(stream) >= len(s.storage) || int64(n) >= int64(len(s.table)/4) {
			return nil
		}
		stream = append(stream, piece...)
		n = little.Uint32(s.table[4*n:])
	}
	return stream
}

func readSectors(file []byte) (sectors, error) {
	if len(file) < compoundHeader {
		return sectors{}, errDamagedXLS
	}
	shift := little.Uint16(file[30:])
	if (shift != 9 && shift != 12) || len(file) < 1<<shift {
		return sectors{}, errDamagedXLS
	}
	s := sectors{storage: file[1<<shift:], size: 1 << shift}
	// The header lists the first of the table's own sectors, and a chain of further lists the rest.
	list, next := file[76:compoundHeader], little.Uint32(file[68:])
	for range len(file)/s.size + 1 {
		for ; len(list) >= 4 && len(s.table) < len(file); list = list[4:] {
			s.table = append(s.table, s.sector(little.Uint32(list))...)
		}
		more := s.sector(next)
		if len(more) < s.size {
			break
		}
		list, next = more[:s.size-4], little.Uint32(more[s.size-4:])
	}
	return s, nil
}

// workbookStream returns the records of the workbook in a compound file.
func workbookStream(file []byte) ([]byte, error) {
	s, err := readSectors(file)
	if err != nil {
		return nil, err
	}
	directory := s.chain(little.Uint32(file[48:]))
	if findEntry(directory, "EncryptedPackage") != nil {
		return nil, errPassword
	}
	entry := findEntry(directory, "Workbook")
	if entry == nil {
		entry = findEntry(directory, "Book")
	}
	if entry == nil {
		return nil, errDamagedXLS
	}
	size := int64(little.Uint32(entry[120:]))
	if size < miniCutoff { // small streams live inside the root entry's
		s = sectors{s.chain(little.Uint32(directory[116:])), miniSectorSize, s.chain(little.Uint32(file[60:]))}
	}
	stream := s.chain(little.Uint32(entry[116:]))
	if int64(len(stream)) < size {
		return nil, errDamagedXLS
	}
	return stream[:size], nil
}

func findEntry(directory []byte, name string) []byte {
	for ; len(directory) >= entrySize; directory = directory[entrySize:] {
		found, _, _ := strings.Cut(string(utf16.Decode(appendUnits(nil, directory[:64]))), "\x00")
		if strings.EqualFold(found, name) {
			return directory[:entrySize]
		}
	}
	return nil
}

func appendUnits(units []uint16, b []byte) []uint16 {
	for ; len(b) >= 2; b = b[2:] {
		units = append(units, little.Uint16(b))
	}
	return units
}
