package org.locsip.settings;

import java.util.Locale;
import java.util.function.Function;
import org.eclipse.microprofile.config.Config;

/**
 * One MicroProfile Config property.
 *
 * @param parser throws an {@link IllegalArgumentException} that says what it expects
 * @param confidential whether a value may hold a password, so that no refusal may quote it
 */
public record Setting<T>(
    String property, String defaultValue, Function<String, T> parser, boolean confidential) {

  static <T> Setting<T> of(String name, String defaultValue, Function<String, T> parser) {
    return new Setting<>("locsip." + name, defaultValue, parser, false);
  }

  /** A password, or a URL in which an operator may have written one. It has no default. */
  static <T> Setting<T> confidential(String name, Function<String, T> parser) {
    return new Setting<>("locsip." + name, "", parser, true);
  }

  /** The name in the environment: {@code LOCSIP_SIP_PORT} for {@code locsip.sip.port}. */
  public String variable() {
    return property.toUpperCase(Locale.ROOT).replace('.', '_');
  }

  String text(Config config) {
    String raw = config.getConfigValue(property).getRawValue();
    return raw == null || raw.isBlank() ? defaultValue : raw.strip();
  }

  /** The value in force. An empty one means the default. */
  public T from(Config config) {
    String text = text(config);
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      String shown = confidential ? "wrong" : '"' + text + '"';
      String message = variable() + " is " + shown + ": " + e.getMessage();
      throw new BadSettingException(message.replaceAll("\\p{Cntrl}", " "), e);
    }
  }
}
