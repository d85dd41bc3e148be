package org.locsip.container;

import javax.sip.ClientTransaction;
import javax.sip.DialogTerminatedEvent;
import javax.sip.IOExceptionEvent;
import javax.sip.RequestEvent;
import javax.sip.ResponseEvent;
import javax.sip.SipListener;
import javax.sip.TimeoutEvent;
import javax.sip.TransactionTerminatedEvent;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.locsip.container.restcomm.Dispatcher;

/**
 * Stands between the stack and the dispatcher. Requests go on to the servlet. What ends our own
 * client transactions goes to their senders, since the dispatcher knows no session for them.
 */
final class FrontListener implements SipListener {
  private final Dispatcher dispatcher;

  FrontListener(Dispatcher dispatcher) {
    this.dispatcher = dispatcher;
  }

  @Override
  public void processRequest(RequestEvent event) {
    dispatcher.dispatch(event);
  }

  @Override
  public void processResponse(ResponseEvent event) {
    Response response = event.getResponse();
    if (response.getStatusCode() >= 200) {
      complete(event.getClientTransaction(), new FinalResponse(response.getStatusCode(), response));
    }
  }

  @Override
  public void processTimeout(TimeoutEvent event) {
    if (!event.isServerTransaction()) {
      complete(event.getClientTransaction(), FinalResponse.TIMEOUT);
    }
  }

  @Override
  public void processTransactionTerminated(TransactionTerminatedEvent event) {
    if (event.isServerTransaction()) {
      Dispatcher.release(event.getServerTransaction());
    }
  }

  /** Writes are queued, so they never fail in the stack. */
  @Override
  public void processIOException(IOExceptionEvent event) {}

  /** The stack holds no dialogs. */
  @Override
  public void processDialogTerminated(DialogTerminatedEvent event) {}

  private static void complete(@Nullable ClientTransaction transaction, FinalResponse response) {
    if (transaction != null
        && transaction.getApplicationData() instanceof Transactions.Pending pending) {
      transaction.setApplicationData(null);
      pending.result().complete(response);
    }
  }
}
