package org.locsip.container.restcomm;

import javax.sip.message.Response;
import org.locsip.container.restcomm.unsupported.PartialTransaction;
import org.locsip.container.transaction.ServerTransaction;

/** Our transaction, in the form that the dispatcher asks for. */
final class DispatchedTransaction extends PartialTransaction {
  private static final long serialVersionUID = 1L;

  final transient ServerTransaction serverTransaction;

  DispatchedTransaction(ServerTransaction serverTransaction) {
    this.serverTransaction = serverTransaction;
  }

  /** The dispatcher answers only when it, or the servlet, has failed. */
  @Override
  public void sendResponse(Response response) {
    serverTransaction.refuse(response.getStatusCode(), "the request could not be dispatched");
  }
}
