package org.locsip.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TicketsTest {
  private static final Account ADMIN = new Account("admin", true, Map.of());

  @TempDir Path data;

  @Test
  void aTicketWorksOnce() throws IOException {
    String ticket = new Tickets(data).issue(ADMIN);
    assertThat(new Tickets(data).redeem(ticket)).contains("admin");
    assertThat(new Tickets(data).redeem(ticket)).isEmpty();
  }

  @Test
  void theFolderDoesNotGiveATicketAway() throws IOException {
    Tickets tickets = new Tickets(data);
    assertThat(tickets.redeem("")).isEmpty();
    String ticket = tickets.issue(ADMIN);
    String stored = data.resolve("tickets").toFile().list()[0];
    assertThat(tickets.redeem(stored)).isEmpty();
    assertThat(tickets.redeem(ticket)).isPresent();
  }
}
