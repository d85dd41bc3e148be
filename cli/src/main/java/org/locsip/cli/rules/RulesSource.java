package org.locsip.cli.rules;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.locsip.location.identity.UserId;
import org.locsip.policy.Rules;

/** Where {@link StoredRules} reads and writes: the XDMS itself, or a draft for a bulk write. */
interface RulesSource {

  /** The edit gets the present document, if any, and may be called again. */
  CompletableFuture<?> update(UserId target, Function<Optional<byte[]>, byte[]> edit);

  /** As the server reads them now, with their lists. */
  CompletableFuture<Rules> compile(UserId target);

  Optional<UserId> aliasOf(UserId target) throws InterruptedException;
}
