package org.locsip.settings;

import java.util.Locale;
import java.util.function.Function;
import org.eclipse.microprofile.config.Config;

/**
 * One MicroProfile Config property.
 *
 * @param parser throws an {@link IllegalArgumentException} that says what it expects
 */
public record Setting<T>(String property, String defaultValue, Function<String, T> parser) {

  /** The name in the environment: {@code LOCSIP_SIP_PORT} for {@code locsip.sip.port}. */
  public String variable() {
    return property.toUpperCase(Locale.ROOT).replace('.', '_');
  }

  /** The value in force. An empty one means the default. */
  public T from(Config config) {
    String raw = config.getConfigValue(property).getRawValue();
    String text = raw == null || raw.isBlank() ? defaultValue : raw.strip();
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      String shown = text.replaceAll("\\p{Cntrl}", " ");
      throw new BadSettingException(variable() + " is \"" + shown + "\": " + e.getMessage(), e);
    }
  }
}
