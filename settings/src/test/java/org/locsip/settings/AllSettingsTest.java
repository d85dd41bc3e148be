package org.locsip.settings;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AllSettingsTest {
  /** A class that is left out would have its settings refused in the settings file. */
  @Test
  void everyClassOfSettingsIsListed() throws Exception {
    List<Setting<?>> defined = new ArrayList<>();
    try (Stream<Path> sources = Files.list(Path.of("src/main/java/org/locsip/settings"))) {
      for (Path source : sources.toList()) {
        String name = source.getFileName().toString().replace(".java", "");
        if (name.endsWith("Settings")) {
          for (Field field : Class.forName("org.locsip.settings." + name).getFields()) {
            if (field.get(null) instanceof Setting<?> setting) {
              defined.add(setting);
            }
          }
        }
      }
    }
    assertThat(Settings.all()).containsExactlyInAnyOrderElementsOf(defined);
  }
}
