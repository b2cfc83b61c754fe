"""The fourth step: where the delivery goes, its progress, and the buttons that open it."""

from __future__ import annotations

from html import escape
from pathlib import Path

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QApplication, QHBoxLayout, QProgressBar, QPushButton, QVBoxLayout, QWidget

from ...core.base.messages import tr
from ..framework.manual import manual_url
from .delivery import Delivery
from .widgets import bold_label, italic_label, plain_label

FOLDER_PIXELS = 420


class DeliverPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._delivered: Delivery | None = None
        self.folder = plain_label()
        self.folder.setWordWrap(False)
        self.folder.setMinimumWidth(1)
        self.folder_button = QPushButton(tr("Else&where…"))
        self.details_button = QPushButton(tr("N&ames on the record…"))
        self.signer = italic_label()
        self.signer.setWordWrap(False)
        self.signer.setMinimumWidth(1)
        self.help_button = QPushButton(tr("Help"))
        self.progress = QProgressBar()
        self.cancel_button = QPushButton(tr("Cancel"))
        self.table_button = QPushButton(tr("Open the table"))
        self.record_button = QPushButton(tr("Open the record"))
        self.open_folder_button = QPushButton(tr("Open the folder"))
        self.script_button = QPushButton(tr("Copy as Python"))
        self.deliver_button = QPushButton(tr("&Deliver"))
        self.close_button = QPushButton(tr("Close"))
        self._result_buttons = [self.table_button, self.record_button, self.open_folder_button, self.script_button]
        self._lay_out()

        self.help_button.clicked.connect(self._open_help)
        self.table_button.clicked.connect(self._open_table)
        self.record_button.clicked.connect(self._open_record)
        self.open_folder_button.clicked.connect(self._open_folder)
        self.script_button.clicked.connect(self._copy_script)
        self.hide_progress()
        self.show_delivered(None)

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.addWidget(bold_label(tr("4. Deliver")))
        top.addSpacing(12)
        top.addWidget(self.folder)
        top.addWidget(self.folder_button)
        top.addStretch()
        top.addWidget(self.signer)
        top.addWidget(self.details_button)
        bottom = QHBoxLayout()
        bottom.addWidget(self.help_button)
        bottom.addWidget(self.progress, stretch=100)
        bottom.addWidget(self.cancel_button)
        bottom.addStretch(1)
        for widget in (*self._result_buttons, self.deliver_button, self.close_button):
            bottom.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top)
        layout.addLayout(bottom)

    def controls(self) -> list[QWidget]:
        """Return what the Tab key visits, in its order."""
        first = [self.folder_button, self.details_button, self.cancel_button]
        return [*first, *self._result_buttons, self.deliver_button, self.close_button, self.help_button]

    def show_folder(self, folder: Path | None) -> None:
        """Show where the delivery will go. It is None until points are chosen."""
        self.folder_button.setVisible(folder is not None)
        if folder is None:
            self.folder.setText(tr("A layer, a table and a calculation record."))
            self.folder.setToolTip("")
            return
        # A long path is shown by its last two parts, as in …/job/points_delivery.
        ending = Path("…", *folder.parts[-2:]) if len(folder.parts) > 3 else folder
        shortened = self.fontMetrics().elidedText(str(ending), Qt.TextElideMode.ElideLeft, FOLDER_PIXELS)
        self.folder.setToolTip(f"<nobr>{escape(str(folder))}</nobr>")
        self.folder.setText(tr("Into {folder}", folder=shortened))

    def show_progress(self, percent: float) -> None:
        """Show the bar and Cancel. At 0 the bar only shows that something is running."""
        self.progress.show()
        self.cancel_button.show()
        self.progress.setMaximum(100 if percent else 0)  # Qt animates a bar whose maximum is 0.
        self.progress.setValue(int(percent))

    def hide_progress(self) -> None:
        self.progress.hide()
        self.cancel_button.hide()
        self.progress.setMaximum(0)
        self.progress.setValue(0)

    def show_delivered(self, delivery: Delivery | None) -> None:
        """Show the buttons that open a finished delivery, or with None hide them."""
        self._delivered = delivery
        for button in self._result_buttons:
            button.setVisible(delivery is not None)

    def _open_table(self) -> None:
        if self._delivered:
            _open_on_desktop(self._delivered.files.table)

    def _open_record(self) -> None:
        if self._delivered:
            _open_on_desktop(self._delivered.files.record)

    def _open_folder(self) -> None:
        if self._delivered:
            _open_on_desktop(self._delivered.files.layer.parent)

    def _copy_script(self) -> None:
        if self._delivered:
            QApplication.clipboard().setText(self._delivered.script)

    def _open_help(self) -> None:
        QDesktopServices.openUrl(QUrl(manual_url("window")))


def _open_on_desktop(path: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))
