package org.locsip.admin;

import java.nio.file.Path;
import java.util.function.Consumer;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.Applications;
import org.locsip.accounts.AuditLine;
import org.locsip.accounts.TrackerTokens;
import org.locsip.fences.FenceStore;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;

/**
 * What an {@link AdminRequest} works on.
 *
 * @param place where the tables are, as messages name it
 * @param audit takes a line for each change, and adds who made it
 */
public record AdminContext(
    Path data,
    String place,
    Users users,
    Accounts accounts,
    TrackerTokens tokens,
    Applications applications,
    FenceStore fences,
    Consumer<AuditLine> audit) {

  /** {@code role} is such as {@code watcher}. */
  UserId user(String typed, String role) throws AdminRefusal {
    return users
        .parse(Users.withScheme(typed))
        .orElseThrow(
            () ->
                new AdminRefusal(
                    typed + " is no " + role + ": write alice@example.com or +15550100"));
  }
}
