__all__ = ['ttypes', 'constants', 'NoteStore']
