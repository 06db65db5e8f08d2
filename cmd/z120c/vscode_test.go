package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// An extensionSetting is declared in the manifest of the VS Code extension.
type extensionSetting struct {
	Default json.RawMessage
	Items   struct{ Enum []string }
}

func extensionSettings(t *testing.T) map[string]extensionSetting {
	t.Helper()
	var manifest struct {
		Contributes struct {
			Configuration struct{ Properties map[string]extensionSetting }
		}
	}
	if err := json.Unmarshal([]byte(readFile(t, checkout+"/editors/vscode/package.json")), &manifest); err != nil {
		t.Fatal(err)
	}
	return manifest.Contributes.Configuration.Properties
}

func TestVSCodeHasASettingForEachFlagOfTheServer(t *testing.T) {
	settings := extensionSettings(t)
	delete(settings, "z120c.path")
	flagLine := regexp.MustCompile(`(?m)^ +--([\w-]+) .*$`)
	for _, match := range flagLine.FindAllStringSubmatch(invoke("", "lsp", "--help").stdout, -1) {
		help, flag := match[0], match[1]
		if flag == "stdio" || flag == "clientProcessId" {
			continue
		}
		setting, found := settings["z120c."+flag]
		if !found {
			t.Errorf("editors/vscode/package.json lacks the setting z120c.%s", flag)
			continue
		}
		delete(settings, "z120c."+flag)
		isEmpty := string(setting.Default) == `""` || string(setting.Default) == "[]"
		if !isEmpty && !strings.HasSuffix(help, fmt.Sprintf("(default: %s)", setting.Default)) {
			t.Errorf("the default of z120c.%s is %s, but the help says\n%s", flag, setting.Default, help)
		}
		if flag == "property" && !strings.HasSuffix(help, ": "+strings.Join(setting.Items.Enum, ", ")) {
			t.Errorf("z120c.property offers %v, but the help says\n%s", setting.Items.Enum, help)
		}
	}
	if len(settings) > 0 {
		t.Errorf("these settings are no flags of lsp: %v", slices.Sorted(maps.Keys(settings)))
	}
}
