package org.locsip.cli.rules;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.Failure;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.policy.PairedRules;
import org.locsip.policy.Rules;
import org.locsip.policy.edit.RuleSummary;
import org.locsip.policy.edit.RuleText;
import org.locsip.policy.edit.RulesEditor;
import org.locsip.policy.edit.RulesEditor.Edit;
import org.locsip.policy.edit.RulesStatus;
import org.locsip.settings.GpmSettings;
import org.locsip.settings.Settings;
import org.locsip.xcap.Resource;
import org.locsip.xcap.XcapUri;

/** One Target's rules, in the XDMS that the server uses. Requests are made as that Target. */
public final class StoredRules {
  /** An edit of a document, which is null if the Target has none. */
  public interface Change {
    Edit apply(RulesEditor editor, byte @Nullable [] document) throws InvalidDocumentException;
  }

  /** Ends an update before its write. */
  private static final class NothingToWrite extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private final RulesConnection connection;
  private final RulesSource source;
  private final UserId target;

  private @Nullable OtherUri otherUri;

  /**
   * What the server says of the Target's pair.
   *
   * @param failure why it has not said, if it should have
   */
  record OtherUri(@Nullable UserId uri, @Nullable String failure) {}

  StoredRules(RulesConnection connection, RulesSource source, UserId target) {
    this.source = source;
    this.connection = connection;
    this.target = target;
  }

  UserId target() {
    return target;
  }

  Settings settings() {
    return connection.settings();
  }

  UserId user(String uri) {
    return connection.user(uri);
  }

  /** By either of its URIs. */
  boolean isTarget(UserId user) throws InterruptedException {
    return user.equals(target) || user.equals(otherUri().uri());
  }

  Optional<Resource> document() throws InterruptedException {
    return document(target);
  }

  Optional<Resource> document(UserId owner) throws InterruptedException {
    return await("read", connection.xcap().get(XcapUri.rulesOf(owner), owner));
  }

  /** It is asked once. */
  OtherUri otherUri() throws InterruptedException {
    if (otherUri == null) {
      try {
        otherUri = new OtherUri(source.aliasOf(target).orElse(null), null);
      } catch (Failure e) {
        otherUri = new OtherUri(null, e.getMessage());
      }
    }
    return otherUri;
  }

  /** Whether it has a document that is not only for blocks. */
  public boolean hasOwnRules() throws InterruptedException {
    return compiled(target).hasOwnRules();
  }

  List<RuleSummary> describe(Optional<Resource> document) {
    try {
      return connection.editor().describe(document.map(Resource::body).orElse(null));
    } catch (InvalidDocumentException e) {
      throw unreadable(e);
    }
  }

  /** If another writer comes between, the change is made again, to what that one wrote. */
  public Edit change(Change change) throws InterruptedException {
    AtomicReference<Edit> made = new AtomicReference<>();
    Function<Optional<byte[]>, byte[]> edit =
        present -> {
          Edit next = apply(change, present);
          made.set(next);
          // An earlier attempt may be stored and not in force, and only a write notifies the
          // server.
          if (!next.changed() && !(connection.isBuiltIn() && present.isPresent())) {
            throw new NothingToWrite();
          }
          return next.document();
        };
    try {
      source.update(target, edit).get();
    } catch (ExecutionException e) {
      if (causes(e).noneMatch(NothingToWrite.class::isInstance)) {
        throw failure(made.get() == null ? "read" : "change", e);
      }
    }
    return Objects.requireNonNull(made.get());
  }

  /** As the server reads them, with their lists. */
  PairedRules compiled() throws InterruptedException {
    UserId alias = otherUri().uri();
    return new PairedRules(compiled(target), alias == null ? Rules.NONE : compiled(alias));
  }

  private Rules compiled(UserId owner) throws InterruptedException {
    return await("read", source.compile(owner));
  }

  boolean isLeftToGpm() {
    return settings().get(GpmSettings.URL).isPresent();
  }

  /** Reads the rules back. A failure to do so undoes no edit. */
  RulesStatus status() throws InterruptedException {
    if (isLeftToGpm()) {
      return RulesStatus.unknown(RuleText.LEFT_TO_GPM);
    }
    try {
      return RulesStatus.of(compiled());
    } catch (Failure e) {
      return RulesStatus.unknown("The rules may not be in force: " + e.getMessage() + ".");
    }
  }

  private Edit apply(Change change, Optional<byte[]> document) {
    try {
      return change.apply(connection.editor(), document.orElse(null));
    } catch (InvalidDocumentException e) {
      throw unreadable(e);
    }
  }

  private Failure unreadable(InvalidDocumentException cause) {
    return new Failure("the rules of " + target + " cannot be read: " + cause.getMessage(), cause);
  }

  private <T> T await(String verb, CompletableFuture<T> request) throws InterruptedException {
    try {
      return request.get();
    } catch (ExecutionException e) {
      throw failure(verb, e);
    }
  }

  private Failure failure(String verb, ExecutionException e) {
    return causes(e)
        .filter(Failure.class::isInstance)
        .map(Failure.class::cast)
        .findFirst()
        .orElseGet(
            () ->
                new Failure(
                    "cannot %s the rules of %s: %s".formatted(verb, target, connection.reason(e)),
                    e));
  }

  private static Stream<Throwable> causes(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause);
  }
}
