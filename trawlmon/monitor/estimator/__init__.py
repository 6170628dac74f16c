"""One estimator for the whole tow.

sheet ─► evidence ─► witnesses ─► bank (of Kalman filters) ─► estimate
                         ▲          ▲        │
                       model     stories  suspects
"""
