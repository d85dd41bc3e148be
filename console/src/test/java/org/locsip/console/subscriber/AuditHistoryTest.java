package org.locsip.console.subscriber;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;

class AuditHistoryTest {
  private static final List<UserId> ALICE = List.of(new UserId("sip:a@x"), new UserId("tel:+1"));

  @Test
  void theLinesOfAllNodesComeNewestFirstWithoutWhatIsOthers() {
    assertThat(
            shown(
                "2026-05-01T12:00:01Z admitted target=sip:a@x watcher=sip:b@x anonymous=true rules=r",
                "2026-05-01T14:00:03+02:00 viewed target=tel:+1 operator=root from=192.0.2.1",
                "2026-05-01T12:00:02Z refused target=sip:c@x watcher=sip:a@x anonymous=true rules=ex",
                "2026-05-01T12:00:04Z rule-block target=sip:c@x watcher=sip:a@x operator=root",
                "2026-05-01T12:0 target=sip:a@x"))
        .containsExactly(
            "viewed {target=tel:+1}",
            "refused {target=sip:c@x, watcher=sip:a@x, anonymous=true}",
            "admitted {target=sip:a@x, anonymous=true, rules=r}");
  }

  @Test
  void aNumbersLinesFromItsFormerOwnersTimeAreLeftOut() {
    assertThat(
            shown(
                "2026-05-01T12:00:00Z admitted target=sip:a@x watcher=sip:early@x",
                "2026-05-01T12:00:01Z admitted target=tel:+1 watcher=sip:theirs@x",
                "2026-05-01T12:00:02Z unpaired sip=sip:former@x tel=tel:+1",
                "2026-05-01T12:00:03Z admitted target=tel:+1 watcher=sip:hers@x"))
        .containsExactly(
            "admitted {target=tel:+1, watcher=sip:hers@x}",
            "admitted {target=sip:a@x, watcher=sip:early@x}");
  }

  private static List<String> shown(String... lines) {
    return AuditHistory.shownTo(ALICE, Stream.of(lines)).stream()
        .map(line -> line.event() + " " + line.fields())
        .toList();
  }
}
