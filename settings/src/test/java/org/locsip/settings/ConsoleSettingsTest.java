package org.locsip.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.settings.ConsoleSettings.Tiles;

class ConsoleSettingsTest {

  @ParameterizedTest
  @CsvSource({
    "https://tiles.example.com/{z}/{x}/{y}{r}.png?key=sesame, https://tiles.example.com",
    "http://127.0.0.1:8000/?z={z}&x={x}&y={y}, http://127.0.0.1:8000"
  })
  void tilesComeFromOneOrigin(String template, String origin) {
    assertThat(Tiles.parse(template)).isEqualTo(new Tiles(template, origin));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://tiles.example.com/",
        "https://{s}.example.com/{z}/{x}/{y}.png",
        "https://t{z}.example.com/{x}/{y}.png",
        "https://tiles.example.com/{style}/{z}/{x}/{y}.png",
        "https://tiles.example.com; script-src */{z}/{x}/{y}.png",
        "file:///tiles/{z}/{x}/{y}.png"
      })
  void anythingElseIsRefused(String template) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Tiles.parse(template))
        .withMessageStartingWith("expected ");
  }
}
