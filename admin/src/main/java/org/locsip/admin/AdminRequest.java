package org.locsip.admin;

import java.io.IOException;
import java.util.List;

/**
 * What a command asks of a server's tables or data folder. On the server's machine the command runs
 * it itself, so no server need be running. From elsewhere it sends it to the server, which runs the
 * same code. No component of a request is null.
 */
public sealed interface AdminRequest
    permits AccountRequests.AddAccount,
        AccountRequests.ListAccounts,
        AccountRequests.RemoveAccount,
        TokenRequests.IssueToken,
        TokenRequests.ListTokens,
        TokenRequests.RevokeToken,
        ApplicationRequests.AddApplication,
        ApplicationRequests.ListApplications,
        ApplicationRequests.RemoveApplication,
        FenceRequests.PutFences,
        FenceRequests.ListFences,
        FenceRequests.RemoveFences,
        ResendCharging {

  /**
   * Returns the lines to print.
   *
   * @throws IllegalArgumentException with one line, for a value that is malformed
   */
  List<String> run(AdminContext context) throws AdminRefusal, IOException;
}
