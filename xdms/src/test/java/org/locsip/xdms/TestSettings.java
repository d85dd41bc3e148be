package org.locsip.xdms;

import io.smallrye.config.SmallRyeConfigBuilder;
import java.util.HashMap;
import java.util.Map;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;

/** Settings that owe nothing to the environment. */
public final class TestSettings {
  private TestSettings() {}

  public static Settings of(Map<Setting<?>, Object> values) {
    Map<String, String> properties = new HashMap<>();
    values.forEach((setting, value) -> properties.put(setting.property(), value.toString()));
    return new Settings(new SmallRyeConfigBuilder().withDefaultValues(properties).build());
  }
}
