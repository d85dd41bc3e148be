package org.locsip.container.restcomm;

import javax.sip.Dialog;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.locsip.container.transaction.ServerTransaction;

/** Our transaction, in the form that the dispatcher asks for. */
abstract class DispatchedTransaction implements javax.sip.ServerTransaction {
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

  @Override
  public @Nullable Dialog getDialog() {
    return null;
  }

  @Override
  public @Nullable Object getApplicationData() {
    return null;
  }

  @Override
  public void setApplicationData(Object data) {}
}
