package org.locsip.client.command;

import io.smallrye.config.EnvConfigSource;
import io.smallrye.config.PropertiesConfigSource;
import io.smallrye.config.SmallRyeConfigBuilder;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeSet;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.config.ConfigValue;
import org.locsip.settings.BadSettingException;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;

/**
 * Finds the operator's settings. A {@code -D} in JAVA_OPTS outranks the environment, and that the
 * file: the one that LOCSIP_CONFIG names, or else locsip.properties in the current directory.
 */
final class SettingSources {
  private static final int MAX_FILE_BYTES = 1 << 20;

  private final Path file;
  private final Config config;

  SettingSources(Surroundings surroundings) {
    String named = surroundings.environment().getOrDefault("LOCSIP_CONFIG", "");
    file = surroundings.folder().resolve(named.isEmpty() ? "locsip.properties" : named);
    Map<String, String> saved = named.isEmpty() && !Files.exists(file) ? Map.of() : read(file);
    config =
        new SmallRyeConfigBuilder()
            .withSources(
                new PropertiesConfigSource(defined(surroundings.javaOptions()), "JAVA_OPTS", 400),
                new EnvConfigSource(surroundings.environment(), 300),
                new PropertiesConfigSource(saved, file.toString(), 200))
            .build();
  }

  /** The text of each of these settings, checked, by property name. The default fills a gap. */
  Map<String, String> values(List<Setting<?>> settings) {
    Map<String, String> values = new HashMap<>();
    for (Setting<?> setting : settings) {
      get(setting);
      String text = config.getConfigValue(setting.property()).getRawValue();
      values.put(
          setting.property(),
          text == null || text.isBlank() ? setting.defaultValue() : text.strip());
    }
    return values;
  }

  <T> T get(Setting<T> setting) {
    try {
      return setting.from(config);
    } catch (BadSettingException e) {
      ConfigValue value = config.getConfigValue(setting.property());
      boolean inFile = String.valueOf(value.getSourceName()).contains(file.toString());
      throw new Failure((inFile ? file + ": " : "") + e.getMessage(), e);
    }
  }

  /** Settings with these values by property name, and no others. */
  static Settings only(Map<String, String> values) {
    return new Settings(
        new SmallRyeConfigBuilder()
            .withSources(new PropertiesConfigSource(values, "values", 100))
            .build());
  }

  private static Map<String, String> defined(List<String> javaOptions) {
    Map<String, String> values = new HashMap<>();
    for (String option : javaOptions) {
      int equals = option.indexOf('=');
      if (option.startsWith("-D") && equals > 0) {
        values.put(option.substring(2, equals), option.substring(equals + 1));
      }
    }
    return values;
  }

  private static Map<String, String> read(Path file) {
    Properties properties = load(file);
    Map<String, String> values = new HashMap<>();
    for (String key : new TreeSet<>(properties.stringPropertyNames())) {
      Setting<?> setting =
          Settings.all().stream()
              .filter(known -> known.property().equals(key) || known.variable().equals(key))
              .findFirst()
              .orElseThrow(() -> new Failure("%s: there is no setting %.60s".formatted(file, key)));
      String value = properties.getProperty(key);
      if (Text.isDamaged(value)) {
        throw new Failure(file + ": " + key + " is not in UTF-8; save the file as UTF-8");
      }
      if (values.put(setting.property(), value) != null) {
        throw new Failure(file + ": " + key + " is also set as " + setting.variable());
      }
    }
    return values;
  }

  private static Properties load(Path file) {
    try (InputStream input = Files.newInputStream(file)) {
      byte[] bytes = input.readNBytes(MAX_FILE_BYTES + 1);
      if (bytes.length > MAX_FILE_BYTES) {
        throw new Failure(file + ": a settings file may hold 1 MiB at most");
      }
      Properties properties = new Properties();
      properties.load(new StringReader(Text.decode(bytes)));
      return properties;
    } catch (IOException e) {
      throw Failure.reading(file, e);
    } catch (IllegalArgumentException e) {
      throw new Failure(file + ": a \\u lacks its four digits; write a backslash as \\\\", e);
    }
  }
}
