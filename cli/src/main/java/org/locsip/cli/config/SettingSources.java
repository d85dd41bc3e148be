package org.locsip.cli.config;

import io.smallrye.config.EnvConfigSource;
import io.smallrye.config.PropertiesConfigSource;
import io.smallrye.config.SmallRyeConfigBuilder;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.eclipse.microprofile.config.Config;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.CommandContext;
import org.locsip.cli.common.Failure;
import org.locsip.settings.BadSettingException;
import org.locsip.settings.CommandSettings;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;
import org.locsip.sql.Postgresql;

/**
 * Finds the operator's settings. A {@code -D} in JAVA_OPTS outranks the environment, and that the
 * file: the one that LOCSIP_CONFIG names, or else locsip.properties in the current directory.
 */
public final class SettingSources {
  private static final int FILE_ORDINAL = 200;
  private static final Pattern MEANT_FOR_A_SHELL = Pattern.compile("^[~'\"]|\\$[{(A-Z]|%[A-Z]+%");

  private final CommandContext context;
  private final Path file;
  private final Map<Setting<?>, SettingsFile.Entry> lines;
  private final Config config;

  public SettingSources(CommandContext context) {
    this.context = context;
    String named = context.environment().getOrDefault("LOCSIP_CONFIG", "");
    file = context.folder().resolve(named.isEmpty() ? "locsip.properties" : withHome(named));
    lines = named.isEmpty() && !Files.exists(file) ? Map.of() : SettingsFile.read(file);
    Map<String, String> saved = new HashMap<>();
    lines.forEach((setting, entry) -> saved.put(setting.property(), entry.value()));
    config =
        new SmallRyeConfigBuilder()
            .withSources(
                new PropertiesConfigSource(defined(context.javaOptions()), "JAVA_OPTS", 400),
                new EnvConfigSource(context.environment(), 300),
                new PropertiesConfigSource(saved, file.toString(), FILE_ORDINAL))
            .build();
  }

  /** The text of each of these settings, checked, by property name. The default fills a gap. */
  public Map<String, String> values(List<Setting<?>> settings) {
    Map<String, String> values = new HashMap<>();
    settings.forEach(setting -> values.put(setting.property(), text(setting)));
    return values;
  }

  public <T> T get(Setting<T> setting) {
    return setting.parser().apply(text(setting));
  }

  /** These settings, checked. The others have their defaults. */
  public Settings checked(List<Setting<?>> settings) {
    return only(values(settings));
  }

  /** Null if the data is in H2. */
  public @Nullable Postgresql database() {
    return Postgresql.of(
            checked(
                List.of(
                    Settings.XDMS_JDBC_URL, Settings.XDMS_JDBC_USER, Settings.XDMS_JDBC_PASSWORD)))
        .orElse(null);
  }

  /** Whether the commands are for a server on another machine. */
  public boolean isRemote() {
    return get(CommandSettings.SERVER_URL).isPresent();
  }

  /** For a command that works only on the server's own machine, and so must not seem remote. */
  public Path dataFolderFor(String command) {
    if (isRemote()) {
      throw new Failure(
          "%s needs the data folder, so run it on the server's machine, without %s"
              .formatted(command, CommandSettings.SERVER_URL.variable()));
    }
    return dataFolder();
  }

  public Path dataFolder() {
    return context.folder().resolve(get(Settings.DATA));
  }

  /** Settings with these values by property name, and no others. */
  public static Settings only(Map<String, String> values) {
    return new Settings(
        new SmallRyeConfigBuilder()
            .withSources(new PropertiesConfigSource(values, "values", 100))
            .build());
  }

  private String text(Setting<?> setting) {
    var found = config.getConfigValue(setting.property());
    String raw = Objects.requireNonNullElse(found.getRawValue(), "");
    String text = raw.isBlank() ? setting.defaultValue() : raw.strip();
    SettingsFile.Entry entry = found.getSourceOrdinal() == FILE_ORDINAL ? lines.get(setting) : null;
    String place = entry == null ? "" : SettingsFile.place(file, entry.line());
    try {
      return isPath(setting.from(config))
          ? path(text, entry == null ? text : entry.typed(), place + setting.variable())
          : text;
    } catch (BadSettingException e) {
      throw new Failure(place + e.getMessage(), e);
    }
  }

  private static boolean isPath(Object value) {
    return value instanceof Path
        || (value instanceof Optional<?> optional && optional.orElse(null) instanceof Path);
  }

  /** Any text is a valid path, so one that was meant otherwise would become a new, empty folder. */
  private String path(String text, String typed, String subject) {
    String path = withHome(text);
    if (MEANT_FOR_A_SHELL.matcher(path).find() && !Files.exists(context.folder().resolve(path))) {
      throw new Failure(
          "%s is %s: write the path out; only a leading ~/ is expanded".formatted(subject, text));
    }
    // An earlier release took the quotes, the comment or the ~ as part of the name.
    // Not a Path, which cannot hold every comment in every locale.
    File literal =
        typed.startsWith("/") ? new File(typed) : new File(context.folder().toFile(), typed);
    if (!typed.isEmpty() && !typed.equals(path) && literal.exists()) {
      throw new Failure(
          "%s means %s, but there is also %s: move that there, or out of the way"
              .formatted(subject, context.folder().resolve(path), literal));
    }
    return path;
  }

  private String withHome(String path) {
    String home = context.environment().getOrDefault("HOME", "");
    return path.equals("~") || path.startsWith("~/")
        ? (home.isEmpty() ? System.getProperty("user.home") : home) + path.substring(1)
        : path;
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
}
