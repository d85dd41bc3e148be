package org.locsip.api.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.xml.InvalidDocumentException;

class StrictJsonTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "[1,]",
        "{a:1}",
        "['a']",
        "[NaN]",
        "[01]",
        "[1] [2]",
        "[1] // x",
        "[\"\\ud800\"]",
        "[TRUE]"
      })
  void whatIsOnlyLikeJsonIsRefused(String text) {
    assertThatThrownBy(() -> parse(text)).hasMessageStartingWith("the body is not JSON");
  }

  @Test
  void anotherEncodingIsRefused() {
    assertThatThrownBy(() -> StrictJson.parse("\"\u00e9\"".getBytes(ISO_8859_1), 9))
        .hasMessageContaining("UTF-8");
  }

  @Test
  void aMemberIsGivenOnce() {
    assertThatThrownBy(() -> parse("[{\"a\":1,\"a\":2}]")).hasMessage("$[0].a is given twice");
  }

  @Test
  void depthAndSizeAreLimited() {
    assertThatThrownBy(() -> parse("[".repeat(50))).hasMessageContaining("deeper than 16");
    assertThatThrownBy(() -> parse("[" + "0,".repeat(99) + "0]"))
        .isInstanceOf(TooLargeException.class);
  }

  @Test
  void nothingIsConvertedOrPassedOver() throws InvalidDocumentException {
    JsonValue body = parse("{\"a\":\"1\",\"b\":1e999,\"c\":null}");

    assertThatThrownBy(() -> body.get("a").number()).hasMessage("a must be a number");
    assertThatThrownBy(() -> body.get("b").number()).hasMessage("b must be a number");
    assertThatThrownBy(() -> body.object("a", "b")).hasMessage("c is unknown: expected a, b");
    assertThat(body.orElse("c", JsonValue::flag, true)).isTrue();
  }

  private static JsonValue parse(String text) throws InvalidDocumentException {
    return StrictJson.parse(text.getBytes(UTF_8), 100);
  }
}
