package org.locsip.loadcontrol;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class OverloadThresholdsTest {
  private static final Pattern ROW = Pattern.compile("(?m)^\\| `([A-Z_]+)` \\| ([^|]+) \\|");

  @Test
  void theManualListsEachWithItsValue() throws Exception {
    Map<String, String> inCode = new HashMap<>();
    for (Field field : OverloadThresholds.class.getFields()) {
      inCode.put(field.getName(), asInTheManual(field.getName(), field.getLong(null)));
    }
    assertThat(
            ROW.matcher(Files.readString(Path.of("../docs/overload.md")))
                .results()
                .collect(toMap(row -> row.group(1), row -> row.group(2))))
        .containsExactlyInAnyOrderEntriesOf(inCode);
  }

  private static String asInTheManual(String name, long value) {
    return switch (name.substring(name.lastIndexOf('_') + 1)) {
      case "NANOS" -> String.format(Locale.ROOT, "%,d ms", value / 1_000_000);
      case "SECONDS" -> value + " s";
      case "BYTES" -> (value >> 20) + " MiB";
      default -> String.format(Locale.ROOT, "%,d", value);
    };
  }
}
