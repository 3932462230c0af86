;;; tests.el --- Eglot, set up by the lines in docs/editors.md  -*- lexical-binding: t -*-

(require 'eglot)
(require 'ert)

(setq eglot-connect-timeout 120
      eglot-sync-connect t
      jsonrpc-default-request-timeout 120)

(defun lh-test-wait (holds)
  "Wait until HOLDS gives something true, and return that."
  (with-timeout (120 (ert-fail "gave up waiting"))
    (let (outcome)
      (while (not (setq outcome (funcall holds)))
        (accept-process-output nil 0.05))
      outcome)))

(defun lh-test-message (text)
  "Wait until Emacs has shown a message with TEXT."
  (lh-test-wait (lambda () (with-current-buffer (messages-buffer) (string-search text (buffer-string))))))

(defun lh-test-go-to (text)
  "Move to the start of the first TEXT."
  (goto-char (point-min))
  (search-forward text)
  (goto-char (match-beginning 0)))

(defun lh-test-run (directive)
  "Choose the code action that runs DIRECTIVE."
  (lh-test-go-to directive)
  (let ((last-nonmenu-event ?x)
        (completing-read-function (lambda (&rest _) "▶ Run and count steps")))
    (call-interactively #'eglot-code-actions)))

(defun lh-test-errors ()
  "Give the buffer's errors.  In batch mode no idle timer sends the changes."
  (eglot--signal-textDocument/didChange)
  (flymake-start)
  (seq-filter (lambda (found) (eq (flymake-diagnostic-type found) 'eglot-error)) (flymake-diagnostics)))

(defmacro lh-test (name &rest body)
  "Define the test NAME, whose BODY runs in count.lh with a server of its own."
  (declare (indent 1))
  `(ert-deftest ,name ()
     (with-current-buffer (find-file-noselect "count.lh")
       (call-interactively #'eglot)
       (unwind-protect (progn ,@body)
         (eglot-shutdown (eglot-current-server) nil 120)
         (set-buffer-modified-p nil)
         (kill-buffer)))))

(lh-test a-type-error-appears-and-clears
  (goto-char (point-max))
  (insert "def 𝑥 : Nat = true")
  (let ((found (car (lh-test-wait #'lh-test-errors))))
    (should (string-search "Bool" (flymake-diagnostic-text found)))
    (should (equal (buffer-substring (flymake-diagnostic-beg found) (flymake-diagnostic-end found)) "true")))
  (delete-char -4)
  (insert "1")
  (lh-test-wait (lambda () (not (lh-test-errors)))))

(lh-test a-code-action-gives-the-count-and-the-steps
  (lh-test-run "#run effcount")
  (lh-test-message "512 · 36,845 steps · λh"))

(lh-test a-code-action-gives-the-tree
  (lh-test-run "#tree")
  (lh-test-message "3-standard"))

(lh-test rename-completion-and-formatting
  (lh-test-go-to "odd 10")
  (let ((eglot-confirm-server-initiated-edits nil))
    (eglot-rename "parity"))
  (should (string-search "def parity" (buffer-string)))
  (goto-char (point-max))
  (insert "#run 1+naivecou")
  (completion-at-point)
  (eglot-format-buffer)
  (should (equal (car (last (split-string (buffer-string) "\n" t))) "#run 1 + naivecount")))
