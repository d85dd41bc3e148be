package org.locsip.cli.rules;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.Failure;
import org.locsip.cli.config.ServerConnection;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Rules;
import org.locsip.xcap.Bulk;
import org.locsip.xcap.Bulk.Document;
import org.locsip.xcap.Bulk.Result;
import org.locsip.xcap.Bulk.Status;
import org.locsip.xcap.XcapUri;

/**
 * Edits many Targets' rules in the built-in XDMS, with one read and one conditional write for all.
 * It takes only the plain case: a Target without a pair, whose rules name no list.
 */
record BatchEdit(RulesConnection xdms, UserId watcher, WatcherEdit edit) {
  static final int SIZE = 500;

  private static final int MAX_DOCUMENT_CHARACTERS = 64 << 10;

  /** One Target's rules, in memory. */
  private final class Draft implements RulesSource {
    private final Document stored;
    private byte @Nullable [] edited;
    private boolean needsServer;

    Draft(Document stored) {
      this.stored = stored;
    }

    @Override
    public CompletableFuture<?> update(UserId target, Function<Optional<byte[]>, byte[]> change) {
      return CompletableFuture.completedFuture(
              Optional.ofNullable(stored.content()).map(text -> text.getBytes(UTF_8)))
          .thenAccept(present -> edited = change.apply(present));
    }

    @Override
    public CompletableFuture<Rules> compile(UserId target) {
      Optional<Rules> rules = edited == null ? Optional.of(Rules.NONE) : xdms.withoutServer(edited);
      needsServer |= rules.isEmpty();
      return CompletableFuture.completedFuture(rules.orElse(Rules.NONE));
    }

    @Override
    public Optional<UserId> aliasOf(UserId target) {
      return Optional.empty();
    }
  }

  /** The outcomes of those that it has done. The others are left for an edit of their own. */
  Map<String, EditOutcome> apply(List<String> targets) throws InterruptedException {
    ServerConnection server = xdms.server();
    List<String> single = new ArrayList<>(targets);
    single.removeAll(List.of(server.call("POST", "paired", targets, String[].class)));
    Map<String, EditOutcome> outcomes = new HashMap<>();
    for (int done = 0; done < single.size(); ) {
      List<Document> names =
          single.stream()
              .skip(done)
              .map(target -> new Document(XcapUri.LOC_RULES, target, "loc-rules", null, null))
              .toList();
      Document[] stored =
          server.read(server.send("POST", Bulk.PATH + "read", names), Document[].class);
      outcomes.putAll(edit(stored));
      done += stored.length;
    }
    return outcomes;
  }

  private Map<String, EditOutcome> edit(Document[] stored) throws InterruptedException {
    Map<String, EditOutcome> outcomes = new HashMap<>();
    List<Document> writes = new ArrayList<>();
    for (Document document : stored) {
      if (Objects.toString(document.content(), "").length() > MAX_DOCUMENT_CHARACTERS) {
        continue;
      }
      Draft draft = new Draft(document);
      String target = document.owner();
      try {
        EditOutcome outcome = edit.apply(new StoredRules(xdms, draft, xdms.user(target)), watcher);
        if (!draft.needsServer) {
          outcomes.put(target, outcome);
          if (draft.edited != null) {
            String content = new String(draft.edited, UTF_8);
            writes.add(
                new Document(document.auid(), target, document.name(), content, document.etag()));
          }
        }
      } catch (Failure e) {
        outcomes.put(target, EditOutcome.notDone(String.valueOf(e.getMessage())));
      }
    }
    ServerConnection server = xdms.server();
    Result[] results =
        server.read(server.send("POST", Bulk.PATH + "write", writes), Result[].class);
    for (int i = 0; i < results.length; i++) {
      if (results[i].status() == Status.STALE || results[i].status() == Status.REFUSED) {
        outcomes.remove(writes.get(i).owner());
      }
    }
    return outcomes;
  }
}
