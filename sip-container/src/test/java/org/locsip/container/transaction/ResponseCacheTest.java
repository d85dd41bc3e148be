package org.locsip.container.transaction;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Objects;
import org.junit.jupiter.api.Test;

class ResponseCacheTest {
  private static final long LIFE = 100_000;

  private final ResponseCache replies = new ResponseCache(LIFE);

  @Test
  void eachKeyFindsItsOwnReplyForItsLifeAndNoLonger() {
    int count = 3 * (int) LIFE;
    for (int now = 0; now < count; now++) {
      replies.keep("key" + now, reply("answer" + now), now);
    }
    int wrong = 0;
    for (int kept = 0; kept <= count; kept++) {
      String expected = kept > count - LIFE && kept < count ? "answer" + kept : null;
      wrong += Objects.equals(found("key" + kept, count), expected) ? 0 : 1;
    }
    assertThat(wrong).isZero();
    assertThat(replies.bytes()).isLessThan(50 * LIFE);
  }

  @Test
  void aKeyThatIsUsedAgainAfterAPauseFindsTheNewReply() {
    replies.keep("kéy", reply("old"), -LIFE);
    replies.trim(0);
    assertThat(replies.bytes()).isZero();
    assertThat(found("kéy", 0)).isNull();

    replies.keep("kéy", reply("new"), 0);
    assertThat(found("kéy", 1)).isEqualTo("new");
    assertThat(found("ké", 1)).isNull();
  }

  @Test
  void pastItsBoundTheOldestGoEarly() {
    EncodedResponse large = new EncodedResponse(new byte[60_000]);
    for (int i = 0; i < 4_000; i++) {
      replies.keep("key" + i, large, 0);
    }
    assertThat(replies.bytes()).isLessThanOrEqualTo(ResponseCache.MAX_BYTES);
    assertThat(replies.find("key2000", 1)).isNull();
    assertThat(replies.find("key2500", 1).bytes()).hasSize(60_000);
  }

  @Test
  void oneThatNoDatagramCouldCarryIsNotKept() {
    replies.keep("key", new EncodedResponse(new byte[1 << 20]), 0);
    assertThat(found("key", 1)).isNull();
  }

  private static EncodedResponse reply(String text) {
    return new EncodedResponse(text.getBytes(UTF_8));
  }

  private String found(String key, long now) {
    EncodedResponse reply = replies.find(key, now);
    return reply == null ? null : new String(reply.bytes(), UTF_8);
  }
}
