package server

import "golang.org/x/sys/windows"

// places returns the user's own folders, which OneDrive may have moved, and the drives.
// It touches none of them, as a network drive that is out of reach takes long to say so.
func places() []entry {
	list := []entry{}
	add := func(name string, id *windows.KNOWNFOLDERID) {
		if path, err := windows.KnownFolderPath(id, windows.KF_FLAG_DONT_VERIFY); err == nil {
			list = append(list, folderEntry(name, path))
		}
	}
	add("Home", windows.FOLDERID_Profile)
	add("Documents", windows.FOLDERID_Documents)
	add("Desktop", windows.FOLDERID_Desktop)
	drives, _ := windows.GetLogicalDrives() // a bit for each letter, or none if it fails
	for letter := 'A'; letter <= 'Z'; letter++ {
		if drives>>(letter-'A')&1 == 1 {
			list = append(list, folderEntry(string(letter)+":", string(letter)+`:\`))
		}
	}
	return list
}
