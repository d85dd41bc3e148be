/** Where the engine meets SIP: notifications become NOTIFYs, and refusals get status codes. */
package org.locsip.notifier.dialog;
