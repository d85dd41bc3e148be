package org.locsip.settings;

import static org.locsip.settings.Parsers.optional;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/** The Global Permissions Management server, which is asked in place of the Targets' rules. */
public final class GpmSettings {
  public static final Setting<Optional<URI>> URL =
      Setting.confidential("gpm.url", optional(Parsers::httpUrl));
  public static final Setting<String> USER = Setting.of("gpm.user", "", text -> text);
  public static final Setting<String> PASSWORD = Setting.confidential("gpm.password", text -> text);
  public static final Setting<Optional<Path>> CA_FILE =
      Setting.of("gpm.ca.file", "", optional(Path::of));
  public static final Setting<Duration> TIMEOUT =
      Setting.of("gpm.timeout", "5", Parsers.seconds(20));

  private GpmSettings() {}
}
