package org.locsip.settings;

import static org.locsip.settings.Parsers.number;
import static org.locsip.settings.Parsers.optional;

import java.net.InetAddress;
import java.nio.file.Path;
import java.util.Optional;

/** The HTTP and HTTPS listeners. */
public final class HttpSettings {
  /**
   * Separate from {@link Settings#BIND}, so that opening SIP to a network does not open plain HTTP.
   */
  public static final Setting<InetAddress> HTTP_BIND =
      Setting.of("http.bind", "127.0.0.1", Parsers::address);

  public static final Setting<Optional<Integer>> HTTPS_PORT =
      Setting.of("https.port", "", optional(number(1, 65_535)));
  public static final Setting<Optional<Path>> HTTPS_CERTIFICATE =
      Setting.of("https.certificate", "", optional(Path::of));
  public static final Setting<Optional<Path>> HTTPS_KEY =
      Setting.of("https.key", "", optional(Path::of));

  private HttpSettings() {}
}
