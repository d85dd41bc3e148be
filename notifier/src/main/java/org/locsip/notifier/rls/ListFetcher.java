package org.locsip.notifier.rls;

import java.util.Optional;
import java.util.concurrent.CompletionStage;
import org.locsip.location.identity.UserId;

/** Fetches a stored list again, without blocking. */
@FunctionalInterface
public interface ListFetcher {

  /** Gives nothing if it is gone or no longer this owner's, and fails where that is not known. */
  CompletionStage<Optional<FlattenedList>> fetch(String uri, UserId owner);
}
