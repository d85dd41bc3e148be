package org.locsip.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class AuditLineTest {
  @Test
  void noValueCanForgeAFieldOrALine() {
    AuditLine line =
        new AuditLine("viewed")
            .with("target", "a by=root\r\nlogin\u2028\u202eé")
            .withAll("rules", List.of(AuditLine.encode("a|b"), "c"))
            .withAll("watcher", List.of());

    assertThat(line)
        .hasToString(
            "viewed target=a%20by=root%0D%0Alogin%E2%80%A8%E2%80%AEé rules=a%7Cb|c watcher=-");
  }
}
