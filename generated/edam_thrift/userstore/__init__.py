__all__ = ['ttypes', 'constants', 'UserStore']
