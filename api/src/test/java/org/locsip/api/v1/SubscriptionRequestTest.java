package org.locsip.api.v1;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.locsip.filters.CollectionCrossing;
import org.locsip.filters.CollectionId;
import org.locsip.filters.Moved;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.FeedSettings;
import org.locsip.notifier.model.Rates;
import org.locsip.qos.MaxUncertainty;

class SubscriptionRequestTest {
  private static final UserId BOB = new UserId("sip:bob@example.com");

  @Test
  void eachOptionBecomesItsParameter() throws InvalidDocumentException {
    FeedSettings settings =
        made(
            "'fences':'sites','dwell':1.5,'moved':300,'maxUncertainty':50,'maxAge':60,"
                + "'assured':true,'minInterval':10");

    assertThat(settings.filter().triggers())
        .containsExactly(
            List.of(
                new CollectionCrossing(
                    new CollectionId(BOB, "sites"), Duration.ofMillis(1500), true, false)),
            List.of(new Moved(Moved.Axes.HORIZONTAL, 300)));
    assertThat(settings.qos().assured()).isTrue();
    assertThat(settings.qos().maxAge()).hasSeconds(60);
    assertThat(settings.qos().maxUncertainty()).containsExactly(new MaxUncertainty(95, 50.0, null));
    assertThat(settings.rates()).isEqualTo(new Rates(Map.of(Rates.Parameter.MIN_INTERVAL, 10.0)));
  }

  @Test
  void aPatchKeepsWhatItLeavesOutAndNullRemoves() throws InvalidDocumentException {
    FeedSettings before = made("'moved':5,'name':'a','sink':'https://a.example'");

    FeedSettings after = patched(before, "{'moved':null,'batch':20}");

    assertThat(after.description())
        .isEqualTo("{\"name\":\"a\",\"sink\":\"https://a.example\",\"batch\":20}");
    assertThat(after.filter().hasTriggers()).isFalse();
    assertThat(after.webhook().secret()).isEqualTo(before.webhook().secret());
    assertThat(patched(before, "{'secret':null}").webhook().secret())
        .isNotEqualTo(before.webhook().secret());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "'fence':'sites' | fence is unknown",
        "'add':[] | add is unknown",
        "'dwell':5 | dwell has no effect without fences",
        "'batch':5 | batch has no effect without sink",
        "'fences':'a/b' | a collection's name",
        "'moved':-1 | moved must be 0 or more",
        "'minInterval':0.5 | minInterval must be a whole number",
        "'expires':'2030-01-31' | expires must be a time like",
        "'sink':'https://a.example','secret':'whsec_c2hvcnQ=' | secret must be whsec_"
      })
  void whatCannotBeHonouredIsNamed(String options, String cause) {
    assertThatThrownBy(() -> made(options)).hasMessageStartingWith(cause);
  }

  private static FeedSettings made(String options) throws InvalidDocumentException {
    return SubscriptionRequest.ofPost(json("{'targets':[]," + options + "}"), Users.ALL_LOCAL, 9)
        .settings(null, BOB);
  }

  private static FeedSettings patched(FeedSettings before, String patch)
      throws InvalidDocumentException {
    return SubscriptionRequest.ofPatch(json(patch), Users.ALL_LOCAL, 9).settings(before, BOB);
  }

  private static byte[] json(String text) {
    return text.replace('\'', '"').getBytes(UTF_8);
  }
}
