package org.locsip.settings;

import static org.locsip.settings.Parsers.optional;

import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The operator's console. */
public final class ConsoleSettings {
  /** Confidential, since tile servers take their keys in the URL. */
  public static final Setting<Optional<Tiles>> TILES =
      Setting.confidential("console.tiles.url", optional(Tiles::parse));

  public static final Setting<String> TILES_CREDIT =
      Setting.of("console.tiles.credit", "", text -> text);

  private ConsoleSettings() {}

  /**
   * A server of map tiles.
   *
   * @param template a URL with {@code {z}}, {@code {x}} and {@code {y}}
   * @param origin its scheme, host and port: the only other place that the page may load from
   */
  public record Tiles(String template, String origin) {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{[zxyr]}");

    static Tiles parse(String template) {
      boolean complete = List.of("{z}", "{x}", "{y}").stream().allMatch(template::contains);
      if (!complete || !template.matches("[^{]*//[^{/]+/.*") || template.contains("{s}")) {
        throw new IllegalArgumentException(
            "expected a URL on one host, such as https://tiles.example.com/{z}/{x}/{y}.png");
      }
      URI url = Parsers.httpUrl(PLACEHOLDER.matcher(template).replaceAll("0"));
      return new Tiles(template, url.getScheme() + "://" + url.getRawAuthority());
    }
  }
}
