package org.locsip.console.api;

import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletionStage;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.AuditLine;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.inspect.PairReport;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.PairHold;
import org.locsip.server.Server;

/** Shows and changes a Target's pair. Each answer describes the pair afterwards. */
record PairsResource(Server server, ConsoleAudit audit) {

  /** All are null without a pair. */
  record Pair(@Nullable UserId alias, @Nullable String basis, @Nullable Instant until) {}

  Pair find(UserId user) {
    requireServing();
    return answer(server.pairs().find(user));
  }

  /** Those of the users who have a pair. */
  List<UserId> paired(List<UserId> users) {
    requireServing();
    List<CompletionStage<Message>> asked = users.stream().map(server.pairs()::find).toList();
    return IntStream.range(0, users.size())
        .filter(i -> answer(asked.get(i)).alias() != null)
        .mapToObj(users::get)
        .toList();
  }

  Pair pair(Operator operator, UserId sip, UserId tel) {
    requireServing();
    if (sip.isTel() || !tel.isTel()) {
      throw new ApiException(400, "A pair is one SIP URI and one tel URI.");
    } else if (!server.servesHere(sip) || !server.servesHere(tel)) {
      throw new ApiException(400, (server.servesHere(sip) ? tel : sip) + " is not this server's.");
    }
    Pair made = answer(server.pairs().pair(sip, tel));
    if (tel.equals(made.alias())) {
      audit.changed(operator, line("subscriber-pair", sip, tel));
    }
    return made;
  }

  Pair unpair(Operator operator, UserId user) {
    UserId alias = find(user).alias();
    Pair after = answer(server.pairs().unpair(user));
    if (alias != null) {
      audit.changed(operator, line("subscriber-unpair", user, alias));
    }
    return after;
  }

  private static AuditLine line(String event, UserId one, UserId other) {
    return new AuditLine(event)
        .with("sip", one.isTel() ? other : one)
        .with("tel", one.isTel() ? one : other);
  }

  private void requireServing() {
    if (!server.isServing()) {
      throw new ApiException(503, "The server is not ready.");
    }
  }

  private static Pair answer(CompletionStage<Message> asked) {
    Message answer = ApiException.await(asked, "The pair cannot be reached");
    if (answer instanceof Refused refused) {
      throw new ApiException(refused.equals(Refused.TAKEN) ? 409 : 503, refused.cause());
    }
    PairReport report = (PairReport) answer;
    PairHold hold = report.hold();
    return hold == null
        ? new Pair(null, null, null)
        : new Pair(report.alias(), hold.basis().name().toLowerCase(Locale.ROOT), hold.until());
  }
}
